// @ts-check
// A search box for a list, whose text is kept in the address.

import { here, remember } from "../lib/address.js";
import { h } from "../lib/dom.js";

/**
 * @param {string} label
 * @param {() => unknown} onChange
 */
export function searchBox(label, onChange) {
  /** @type {HTMLInputElement} */
  const element = h("input.actions", {
    type: "search",
    placeholder: "Search",
    "aria-label": label,
    value: here().parameters.search,
    oninput: () => [remember({ search: element.value }), onChange()],
  });
  /** @param {unknown[]} texts */
  const finds = (...texts) => texts.join("\n").toLowerCase().includes(element.value.trim().toLowerCase());
  return { element, finds };
}

/** @type {(one: {id: string}, other: {id: string}) => number} */
export const byId = (one, other) => one.id.localeCompare(other.id, "en", { numeric: true });
