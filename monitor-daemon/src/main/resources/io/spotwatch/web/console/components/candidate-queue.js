// @ts-check
// The list that candidates are decided on from, which the address carries from one to the next.

import { getAll, path, withQuery } from "../lib/api.js";
import { link, notice } from "../lib/dom.js";
import { zone } from "../lib/time.js";

/** @param {{state?: string, day?: string}} filter */
export const loadCandidates = ({ state, day }) =>
  getAll(withQuery(path`candidates`, { state, from: day, to: day, zone: zone() }));

/**
 * What was decided on the page before.
 * @param {{named?: string, merged?: string, into?: string, dismissed?: string}} parameters
 */
export function lastDecision({ named, merged, into, dismissed }) {
  if (named)
    return notice("good", "Named ", link("templates", named, named), ". Its past airings are becoming detections.");
  if (merged) return notice("good", `Merged ${merged} into ${into}.`);
  return dismissed && notice("good", "Dismissed ", link("candidates", dismissed, dismissed), " for good.");
}
