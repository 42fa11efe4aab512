// @ts-check
// What a revised sheet would change.

import { badge, body, card, notice, plural, soft, table } from "../lib/dom.js";

const SHOWN = 300;

/** @typedef {{change: "added" | "removed" | "changed", line: string, channel: string, details: string}} Difference */
/** @typedef {{when: string, bought: number, delivered: number, makeGoodsOwed: number, overridesApplied: number}} Tally */

const TONES = { added: "good", removed: "bad", changed: "warn" };

/** @type {[string, (difference: Difference) => unknown, string?][]} */
const DIFFERENCES = [
  ["Change", ({ change }) => badge(TONES[change], change)],
  ["Line", ({ line }) => line],
  ["Station", ({ channel }) => channel, ".id"],
  ["Details", ({ details }) => details, ".wrap"],
];

/** @type {[string, (tally: Tally) => unknown, string?][]} */
const TALLIES = [
  ["Units", ({ when }) => (when === "before" ? "Now" : "Revised")],
  ["Bought", ({ bought }) => bought, ".number"],
  ["Delivered", ({ delivered }) => delivered, ".number"],
  ["Owed", ({ makeGoodsOwed }) => makeGoodsOwed, ".number"],
  ["Overrides", ({ overridesApplied }) => overridesApplied, ".number"],
];

/** @param {{changes: Difference[], effect: Tally[]}} preview */
export function revisionCards({ changes, effect }) {
  const lapsing = effect[0].overridesApplied - effect[effect.length - 1].overridesApplied;
  return [
    card(
      "What differs",
      table(DIFFERENCES, changes.slice(0, SHOWN), "No line differs."),
      changes.length > SHOWN && soft(`the first ${SHOWN} of ${changes.length}`),
    ),
    card("What it does to past airings", [
      table(TALLIES, effect),
      lapsing > 0 &&
        body(notice("warn", `${plural(lapsing, "override")} will lapse, since the revision has no such unit.`)),
    ]),
  ];
}
