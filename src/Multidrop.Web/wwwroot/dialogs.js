// Signing in, writing a tag and running an operation. Nothing is sent to a device before its confirmation.

import { ask, command, keepToken } from "./api.js";
import { find, html } from "./dom.js";
import { withUnit } from "./words.js";

/** A command that cannot leave within this time is dropped, rather than move a machine when nobody expects it. */
const lifetime = 15000;

const dialog = find("dialog", HTMLDialogElement);

/** @type {(label: string, control: HTMLElement, hint?: string) => HTMLElement} */
const labelled = (label, control, hint) => html("label", "", html("span", "", label), control, html("small", "faint", hint));

/** @param {string[][]} pairs */
const facts = pairs => html("dl", "", pairs.flatMap(([name, value]) => [html("dt", "faint", name), html("dd", "mono", value)]));

/** @type {(name: string, choices: string[], attributes: Record<string, string | null>) => HTMLElement} */
const field = (name, choices, attributes) => choices.length > 0
  ? html("select", { name, ...attributes }, ["", ...choices].map(choice => html("option", { value: choice }, choice)))
  : html("input", { name, autocomplete: "off", spellcheck: "false", ...attributes });

/**
 * Shows one step, and gives its fields; null if it is cancelled. Without a field the focus is on Cancel, so that a second Enter
 * confirms nothing.
 * @param {string} title
 * @param {HTMLElement[]} content
 * @param {string | null} action The button that goes on; null where there is only Close.
 * @returns {Promise<Record<string, string> | null>}
 */
function step(title, content, action) {
  const cancel = html("button", { type: "button" }, action ? "Cancel" : "Close");
  const form = html("form", "", html("h2", { id: "question" }, title), content,
    html("div", "buttons", cancel, action && html("button", "primary", action)));
  dialog.replaceChildren(form);
  if (!dialog.open) dialog.showModal();
  /** @type {HTMLElement} */ (form.querySelector("input, select") ?? cancel).focus();
  return new Promise(resolve => {
    cancel.onclick = () => dialog.close();
    dialog.onclose = () => resolve(null);
    form.onclick = event => {
      // The second click of a double one was meant for the step before.
      if (event.detail > 1 && event.target instanceof HTMLButtonElement) event.preventDefault();
    };
    form.onsubmit = event => {
      event.preventDefault();
      resolve(Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)])));
    };
  });
}

/**
 * @param {string} title
 * @param {Live} live
 * @param {(expires: string) => ReturnType<typeof command>} send
 * @param {(result: unknown) => string} tell
 */
async function carryOut(title, live, send, tell) {
  const now = live.now();
  void step(title, [html("p", "faint", "Waiting for the device…")], null);
  const outcome = now == null
    ? { error: "link-down", detail: "Multidrop does not answer, so nothing was sent." }
    : await send(new Date(now + lifetime).toISOString());
  const said = outcome.error ? `${outcome.error}: ${outcome.detail}` : tell(outcome.value);
  await step(title, [html("p", { class: outcome.error ? "outcome bad" : "outcome", role: "alert" }, said)], null);
}

/** @type {(tag: Tag) => string} */
const reading = tag => tag.value == null
  ? `unknown${tag.error ? ` (${tag.error})` : ""}`
  : withUnit(tag.value, tag.label ? `(${tag.label})` : tag.unit);

/** @type {(tag: Tag, live: Live) => Promise<void>} */
export async function writeTag(tag, live) {
  const title = `Write ${tag.device}/${tag.name}`;
  const limits = [tag.min != null && `at least ${tag.min}`, tag.max != null && `at most ${tag.max}`].filter(Boolean).join(", ");
  const label = tag.unit ? `New value in ${tag.unit}` : "New value";
  const input = labelled(label, field("value", tag.choices, { required: "" }), limits);
  const typed = await step(title, [input], "Next");
  if (!typed) return;

  // The page may have been paused, or the dialog open for long.
  const latest = await live.latest(tag);
  const shown = facts([
    ["Device", tag.device], ["Tag", tag.name], ["Old value", latest ? reading(latest) : "unknown"],
    ["New value", withUnit(typed.value, tag.choices.length > 0 ? null : tag.unit)],
  ]);
  if (!dialog.open || !await step(`${title}?`, [shown], "Write")) return;
  const path = `api/v1/tags/${encodeURIComponent(tag.device)}/${encodeURIComponent(tag.name)}`;
  await carryOut(title, live, expires => command("PUT", path, { value: typed.value, expires }), () => "Written.");
}

/** @type {(device: string, operation: Operation, live: Live) => Promise<void>} */
export async function runOperation(device, operation, live) {
  const title = `Run ${operation.name} on ${device}`;
  const inputs = operation.arguments.map(({ name, form, required, default: usual }) => labelled(name,
    field(name, /^[\w-]+(\|[\w-]+)+$/.test(form) ? form.split("|") : [], { required: required ? "" : null, placeholder: usual }),
    required ? form : `${form}, optional`));
  const typed = inputs.length === 0 ? {} : await step(title, [html("p", "faint", operation.summary), ...inputs], "Next");
  if (!typed) return;
  const given = Object.entries(typed).filter(([, value]) => value !== "");
  const shown = facts([["Device", device], ["Operation", operation.name], ["Effect", operation.effect], ...given]);
  if (!await step(`${title}?`, [html("p", "faint", operation.summary), shown], "Run")) return;
  const path = `api/v1/devices/${encodeURIComponent(device)}/operations/${encodeURIComponent(operation.name)}`;
  await carryOut(title, live,
    expires => command("POST", `${path}?${new URLSearchParams({ expires })}`, Object.fromEntries(given)),
    result => result == null ? "Done." : JSON.stringify(result, null, 2));
}

export async function signIn() {
  let hint = "It is kept until this tab is closed.";
  for (;;) {
    const input = labelled("Token", field("token", [], { type: "password", required: "" }), hint);
    const typed = await step("Sign in", [input], "Sign in");
    if (!typed) return;
    const token = typed.token.trim();
    const reply = await ask("api/v1/devices?limit=0", {}, token).catch(() => null);
    if (reply?.ok) {
      keepToken(token);
      dialog.close();
      return;
    }
    hint = reply?.status === 401 ? "That is none of this plant's tokens." : "Multidrop does not answer.";
  }
}
