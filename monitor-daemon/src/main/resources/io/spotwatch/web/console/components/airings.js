// How a detection is shown in a list.

import { badge, h, link, soft, table } from "../lib/dom.js";
import { seconds } from "../lib/time.js";

/** The confidence under which a detection is offered for review. */
const WEAK = 0.9;

export const completeness = (found) => (found.complete ? badge("good", "complete") : badge("warn", "incomplete"));

/** What is unusual about an airing. */
export function remarks(found) {
  const cut = found.templateStartSeconds > 0 || found.templateEndSeconds < found.templateSeconds;
  const change = 100 * (found.speed - 1);
  return [
    cut &&
      `heard ${found.templateStartSeconds.toFixed(1)}–${found.templateEndSeconds.toFixed(1)} of ${seconds(found.templateSeconds)}`,
    ...found.gaps.map((gap) => `gap at ${gap.templateStartSeconds.toFixed(1)}–${seconds(gap.templateEndSeconds)}`),
    Math.abs(change) >= 0.3 && `${Math.abs(change).toFixed(1)} % ${change > 0 ? "fast" : "slow"}`,
    found.alternatives.length > 0 && `or ${found.alternatives.join(", ")}`,
    found.reviewed
      ? `${found.reviewed} in review`
      : found.confidence < WEAK && found.alternatives.length === 0 && `${Math.round(100 * found.confidence)} % sure`,
    found.pictures?.seen === false && "no pictures",
    found.pictures?.ruledOut.length > 0 &&
      found.alternatives.length === 0 &&
      !found.pictures.ruledOut.includes(found.templateId) &&
      "told by its pictures",
    found.loudness?.pass === false && `fails ${found.loudness.standard}`,
    found.outOfFlight && "outside its flight",
    found.backfilled && "found in the archive",
  ]
    .filter(Boolean)
    .join("; ");
}

export function airingsTable(detections, formatTime, whenEmpty, addressOf) {
  const when = (found) => (found.start ? formatTime(found.start) : `${seconds(found.startOffsetSeconds)} in`);
  return table(
    [
      [
        "Start",
        (found) =>
          addressOf ? h("a", { href: addressOf(found) }, when(found)) : link("detections", found.id, when(found)),
      ],
      ["Channel", (found) => found.channel, ".id"],
      ["Ad", (found) => found.templateId, ".id"],
      ["Advertiser", (found) => found.metadata.advertiser, ".wide"],
      ["Airtime", (found) => seconds(found.airtimeSeconds), ".number.wide"],
      ["Aired", completeness],
      ["Remarks", (found) => soft(remarks(found)), ".wide.wrap"],
    ],
    detections,
    whenEmpty,
  );
}
