// @ts-check
// Saying what a change will do, before it is made.

import { change } from "../lib/api.js";
import { h } from "../lib/dom.js";

/**
 * @param {string} question
 * @param {string[]} sentences
 * @param {string} verb on the button that agrees
 * @returns {Promise<boolean>}
 */
export function agreed(question, sentences, verb) {
  const dialog = h(
    "dialog",
    { "aria-label": question },
    h("h2", null, question),
    sentences.map((sentence) => h("p", null, sentence)),
    h("form", { method: "dialog" }, h("button", null, "Cancel"), h("button.primary", { value: "yes" }, verb)),
  );
  const leave = () => dialog.close();
  for (const name of ["hashchange", "access-ended"]) addEventListener(name, leave, { once: true });
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => [dialog.remove(), resolve(dialog.returnValue === "yes")]),
  );
}

/**
 * The same, in the words of one of the daemon's previews. An edit that touches no airing needs no consent.
 * @param {string} previewUrl
 * @param {Record<string, unknown>} intent
 * @param {string} question
 * @param {string} verb
 */
export async function agreedTo(previewUrl, intent, question, verb) {
  const { airings, sentences } = await change("POST", previewUrl, intent);
  return (intent.action === "edit" && airings === 0) || agreed(question, sentences, verb);
}
