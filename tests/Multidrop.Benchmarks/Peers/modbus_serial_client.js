// modbus-serial reading 10 registers in a loop, with the arguments and the output of libmodbus_client.
const Modbus = require("modbus-serial");
const { setTimeout: sleep } = require("node:timers/promises");

const [kind, target, number, seconds, stations = 1] = process.argv.slice(2);
let reads = 0;

async function run() {
  const client = new Modbus();
  await (kind === "tcp" ? client.connectTCP("127.0.0.1", { port: +target }) : client.connectRTUBuffered(target, { baudRate: +number }));
  client.setTimeout(kind === "tcp" ? 60000 : 200);
  for (let turn = 0; ; turn++) {
    client.setID(1 + (turn % stations));
    const reply = await client.readHoldingRegisters(0, 10).catch(() => null);
    if (reply?.data[9] === 9) reads++;
    else if (kind === "tcp") process.exit(1);
  }
}

(async () => {
  Array.from({ length: kind === "tcp" ? +number : 1 }, run);
  await sleep(1500);
  const [before, start] = [reads, performance.now()];
  await sleep(seconds * 1000);
  console.log(((reads - before) * 1000) / (performance.now() - start));
  process.exit(0);
})();
