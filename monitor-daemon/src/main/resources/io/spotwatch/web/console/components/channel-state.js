// @ts-check
// A channel's state, as a badge.

import { badge } from "../lib/dom.js";

/** @type {Record<string, string>} */
const TONES = { live: "good", silent: "warn", lagging: "warn", down: "bad" };

/** @param {{idle?: string, state?: string, local?: boolean}} channel */
export function stateBadge({ idle, state, local }) {
  const text = idle ?? state ?? (local ? "waiting" : "offline");
  return badge(TONES[text] ?? "plain", text);
}
