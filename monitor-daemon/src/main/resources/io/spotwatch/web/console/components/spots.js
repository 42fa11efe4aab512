// @ts-check
// A log's spots, each with its verdict, its audio, and the means to override that.

import { addressOf, here, remember } from "../lib/address.js";
import { path } from "../lib/api.js";
import { badge, body, card, choice, fill, h, link, soft, table } from "../lib/dom.js";
import { undoButton } from "./corrections.js";
import { money } from "./order-lines.js";
import { overrideButton } from "./verdicts.js";

const SHOWN = 300;
/** @typedef {Record<string, any>} Spot an item of an audit */

/** @type {Record<string, string>} */
const TONES = { confirmed: "good", "not-aired": "bad", unverifiable: "plain", unlogged: "plain" };
const OVERRIDES = ["confirmed", "not-aired", "unverifiable"];

/** @param {Spot} spot */
const isPlainlyRight = (spot) => spot.verdict === "confirmed" && !spot.reason;

/**
 * Those that need a look come first.
 * @param {Spot[]} spots
 * @param {{mayEdit: boolean, archive: boolean}} status
 * @param {string | undefined} toleranceSeconds
 * @param {() => Promise<void>} onChanged
 */
export function spotsCard(spots, status, toleranceSeconds, onChanged) {
  /** @param {Spot} spot */
  const audio = ({ detectionId, localTime, loggedTime, channel, loggedStart }) =>
    detectionId
      ? link("detections", detectionId, `▶ ${loggedTime ? localTime.slice(11) : localTime}`)
      : status.archive &&
        h(
          "a",
          { href: addressOf("archive", null, { channel, at: new Date(loggedStart).toISOString() }) },
          "Listen to that time",
        );
  /** @param {Spot} spot */
  const control = ({ correctionId, source, logId, verdict }) =>
    correctionId
      ? undoButton(correctionId, onChanged)
      : source &&
        overrideButton(
          source,
          path`logs/${logId}/corrections`,
          { source, toleranceSeconds },
          OVERRIDES.filter((other) => other !== verdict),
          onChanged,
        );
  /** @type {[string, (spot: Spot) => unknown, string?][]} */
  const columns = [
    ["Logged", (spot) => spot.loggedTime],
    ["Verdict", (spot) => badge(TONES[spot.verdict] ?? "warn", spot.verdict.replace("-", " "))],
    ["Aired", audio],
    ["Station", (spot) => spot.channel],
    ["Ad", (spot) => spot.creative ?? spot.templateId, ".id"],
    ["Rate", (spot) => money(spot.rate), ".number"],
    [
      "Remarks",
      (spot) =>
        soft(
          [spot.source, spot.verdict === "wrong-creative" && spot.templateId && `${spot.templateId} ran`, spot.reason]
            .filter(Boolean)
            .join("; "),
        ),
      ".wrap",
    ],
  ];
  if (status.mayEdit) columns.push(["Correct", control]);
  const verdict = choice("Verdict", "verdict", here().parameters.verdict, [
    ["", "All"],
    ...new Set(spots.map((spot) => spot.verdict)),
  ]);
  const list = h("div");
  function show() {
    const wanted = spots
      .filter((spot) => !verdict.control.value || spot.verdict === verdict.control.value)
      .sort((one, other) => Number(isPlainlyRight(one)) - Number(isPlainlyRight(other)));
    const more =
      wanted.length > SHOWN &&
      body(soft(`The first ${SHOWN} of ${wanted.length}. Choose a verdict, or export them all.`));
    fill(list, table(columns, wanted.slice(0, SHOWN), "No spot matches."), more);
  }
  show();
  const onchange = () => [remember({ verdict: verdict.control.value }), show()];
  return card("Spots", list, h("div.actions.inline", { onchange }, verdict));
}
