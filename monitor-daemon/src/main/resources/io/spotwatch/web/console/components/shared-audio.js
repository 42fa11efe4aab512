// @ts-check
// The pairs of ads that share audio.

import { link, soft, table } from "../lib/dom.js";
import { seconds } from "../lib/time.js";

/**
 * @typedef {object} Pair
 * @property {string} templateId
 * @property {number} fromSeconds
 * @property {number} toSeconds
 * @property {string} otherId
 * @property {number} otherFromSeconds
 * @property {number} otherToSeconds
 * @property {keyof EXTENTS} extent
 */

const SHOWN = 200;
const EXTENTS = {
  duplicate: "all of it: a duplicate",
  passage: "the same audio",
  bed: "the music, under another voice",
};

/** @type {(id: string, from: number, to: number) => unknown} */
const stretch = (id, from, to) => [link("templates", id, id), soft(` ${from.toFixed(1)}–${seconds(to)}`)];

/**
 * @param {Pair[]} pairs
 * @param {string} whenEmpty
 */
export function sharedTable(pairs, whenEmpty) {
  /** @type {[string, (pair: Pair) => unknown, string?][]} */
  const columns = [
    ["Ad", (pair) => stretch(pair.templateId, pair.fromSeconds, pair.toSeconds)],
    ["Other ad", (pair) => stretch(pair.otherId, pair.otherFromSeconds, pair.otherToSeconds)],
    ["Shared", (pair) => EXTENTS[pair.extent], ".wrap"],
  ];
  const order = Object.keys(EXTENTS);
  return table(
    columns,
    pairs.toSorted((a, b) => order.indexOf(a.extent) - order.indexOf(b.extent)).slice(0, SHOWN),
    whenEmpty,
  );
}
