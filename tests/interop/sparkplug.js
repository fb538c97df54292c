// @ts-check
// Eclipse Tahu's Sparkplug codec as a filter. A line of hexadecimal is decoded to JSON, and a line of JSON is encoded.
"use strict";
const readline = require("node:readline");
const codec = require("sparkplug-payload").get("spBv1.0");
const { Payload } = require("sparkplug-payload/lib/sparkplugPayloadProto").org.eclipse.tahu.protobuf;

/**
 * Writes a number of 64 bits as its digits.
 * @param {string} _key
 * @param {any} value
 */
function withDigits(_key, value) {
  return typeof value?.high === "number" ? value.toString() : value;
}

/** @param {Buffer} bytes */
function decode(bytes) {
  const payload = codec.decodePayload(bytes);

  // The codec knows no arrays, so their bytes are taken from its schema.
  for (const [index, metric] of Payload.decode(bytes).metrics.entries()) {
    payload.metrics[index].datatype = metric.datatype;
    if (metric.value === "bytesValue") {
      payload.metrics[index].value = Buffer.from(metric.bytesValue).toString("hex").toUpperCase();
    }
  }
  return JSON.stringify(payload, withDigits);
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const isJson = line.startsWith("{");
  console.log(isJson ? Buffer.from(codec.encodePayload(JSON.parse(line))).toString("hex") : decode(Buffer.from(line, "hex")));
});
