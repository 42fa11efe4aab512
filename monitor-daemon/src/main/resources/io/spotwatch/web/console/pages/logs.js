// @ts-check
// Stations' logs and invoices: adding one, and choosing some to audit.

import { money } from "../components/order-lines.js";
import { tablePreview } from "../components/table-preview.js";
import { get, path, upload } from "../lib/api.js";
import { body, card, dropZone, fill, form, h, heading, link, plural, soft, table } from "../lib/dom.js";
import { dateTime } from "../lib/time.js";

const SHOWN = 20;
/** @typedef {Record<string, any>} Row a log or a spot, as the API gives it */

/** @param {Row} read a preview */
function spotsCard({ items }) {
  /** @type {[string, (spot: Row) => unknown, string?][]} */
  const columns = [
    ["Row", (spot) => soft(spot.source), ".wide"],
    ["Station", (spot) => spot.channel],
    ["Logged", (spot) => spot.loggedStart.slice(0, 19).replace("T", " "), ".wrap"],
    ["Ad", (spot) => spot.creative ?? soft(`any of ${spot.advertiser}`), ".id"],
    ["Length", (spot) => spot.lengthSeconds && `${spot.lengthSeconds} s`, ".number.wide"],
    ["Rate", (spot) => money(spot.rate), ".number"],
  ];
  const billed = items.reduce((/** @type {number} */ sum, /** @type {Row} */ spot) => sum + spot.rate, 0);
  return card(
    "Spots as understood",
    [table(columns, items.slice(0, SHOWN), ""), items.length > SHOWN && body(soft(`The first ${SHOWN} are shown.`))],
    soft(plural(items.length, "spot"), billed > 0 && `, ${money(billed)} billed`),
  );
}

/** @param {{status: {mayEdit: boolean, zone: string, zoneStated: boolean}}} page */
export async function logsPage({ status }) {
  const { items } = await get(path`logs`);
  const outcome = h("div");
  /** @param {File[]} files */
  const add = ([file]) =>
    fill(
      outcome,
      tablePreview(file, status, {
        url: () => path`logs/preview`,
        standingWord: "aired",
        keepLabel: () => "Keep and audit",
        keep: async (fields) => (location.hash = `#/logs/${(await upload(path`logs`, file, fields)).id}`),
        rows: spotsCard,
      }),
    );
  /** @type {Set<string>} */
  const chosen = new Set();
  /** @param {Row} log */
  const tick = ({ id, name }) =>
    h("input", {
      type: "checkbox",
      "aria-label": `Choose ${name}`,
      onchange: () => chosen.delete(id) || chosen.add(id),
    });
  function together() {
    if (chosen.size === 0) throw new Error("Tick the logs of one flight first.");
    location.hash = `#/logs/${[...chosen].join(",")}`;
  }
  /** @type {[string, (log: Row) => unknown, string?][]} */
  const columns = [
    ["Log", (log) => [items.length > 1 && [tick(log), " "], link("logs", log.id, log.name)], ".wrap"],
    [
      "Stations",
      (log) => (log.channels.length > 3 ? plural(log.channels.length, "station") : log.channels.join(", ")),
      ".wrap",
    ],
    ["Days", (log) => `${log.firstDay} to ${log.lastDay}`, ".wide"],
    ["Spots", (log) => log.spots, ".number"],
    ["Uploaded", (log) => soft(dateTime(log.uploadedAt)), ".wide"],
  ];
  return [
    heading("Logs", null),
    status.mayEdit &&
      dropZone(
        "Drop a station's post log or invoice here: CSV, xlsx, xls, the 4A's electronic invoice, TIP JSON or a Rivendell export.",
        "Choose a log",
        false,
        add,
      ),
    outcome,
    card(
      "Logs and invoices",
      table(
        columns,
        items,
        status.mayEdit
          ? "No logs yet. Upload what a station billed, and see spot by spot whether it aired."
          : "There are no logs for you to see.",
      ),
      items.length > 1 && h("div.actions", null, form(together, h("button", null, "Audit together"))),
    ),
  ];
}
