// @ts-check
// The audit of some logs: what was billed, against what aired and what was bought.

import { agreed } from "../components/consent.js";
import { exportLinks } from "../components/exports.js";
import { money, notesCard } from "../components/order-lines.js";
import { spotsCard } from "../components/spots.js";
import { remember } from "../lib/address.js";
import { get, path, send, withQuery } from "../lib/api.js";
import { badge, card, choice, figures, form, h, heading, plural, soft, table } from "../lib/dom.js";
import { part } from "../lib/parts.js";

/** @typedef {Record<string, any>} Row of one of the audit's tables */
/** @typedef {[string, (row: Row) => unknown, string?][]} Columns */

/** @param {number} count */
const flagged = (count) => (count > 0 ? badge("bad", count) : soft(0));

/** @param {Row} clock */
function describeClock({ clockOffsetSeconds: offset, driftSeconds: drift, toTheMinute, dayStart }) {
  const isRight = Math.abs(offset) < (toTheMinute ? 30 : 1);
  return [
    offset == null ? "not known" : isRight ? "right" : `${Math.abs(offset)} s ${offset > 0 ? "ahead" : "behind"}`,
    Math.abs(drift) >= (toTheMinute ? 30 : 1) && `${drift > 0 ? "gains" : "loses"} ${Math.abs(drift)} s`,
    toTheMinute && "to the minute",
    dayStart !== "00:00" && `days begin at ${dayStart}`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** @param {Row} audit */
function summaries({ channels, clocks, lines }) {
  /** @param {string[]} names */
  const total = (...names) =>
    channels
      .flatMap((/** @type {Row} */ row) => names.map((name) => row[name] ?? 0))
      .reduce((/** @type {number} */ a, /** @type {number} */ b) => a + b, 0);
  /** @param {Row} row */
  const clocksOf = (row) =>
    [...new Set(clocks.filter((/** @type {Row} */ clock) => clock.channel === row.channel).map(describeClock))].join(
      "; ",
    );
  /** @type {Columns} */
  const byStation = [
    ["Station", (row) => row.channel],
    ["Confirmed", (row) => `${row.confirmed} of ${row.billed}`],
    ["Not aired", (row) => flagged(row.notAired), ".number.wide"],
    ["Short", (row) => flagged(row.short), ".number.wide"],
    ["Other copy", (row) => flagged(row.wrongCreative), ".number.wide"],
    ["Disputed", (row) => money(row.valueDisputed), ".number.wide"],
    ["The log's clock", clocksOf, ".wrap"],
  ];
  /** @type {Columns} */
  const byLine = [
    ["Line", (row) => row.line, ".wrap"],
    ["Station", (row) => row.channel, ".wide"],
    ["Ad", (row) => row.creative, ".wide.wrap"],
    ["Bought", (row) => row.bought, ".number"],
    [
      "Billed",
      (row) => (row.billed > row.aired || row.bought === 0 ? badge("bad", row.billed) : row.billed),
      ".number",
    ],
    ["Aired", (row) => row.aired, ".number"],
    ["Value bought", (row) => money(row.valueBought), ".number.wide"],
    ["Value billed", (row) => money(row.valueBilled), ".number.wide"],
    ["Value aired", (row) => money(row.valueAired), ".number.wide"],
  ];
  return [
    figures(
      ["Billed", total("billed")],
      ["Confirmed", total("confirmed")],
      ["Not as billed", total("notAired", "short", "wrongCreative")],
      ["Unverifiable", total("unverifiable")],
      ["Aired, not billed", total("unlogged")],
    ),
    total("valueBilled") > 0 &&
      figures(
        ["Value billed", money(total("valueBilled"))],
        ["Value disputed", money(total("valueDisputed"))],
        ["Value unverifiable", money(total("valueUnverifiable"))],
      ),
    lines && card("Bought, billed and aired", table(byLine, lines, "")),
    card("By station", table(byStation, channels, "")),
  ];
}

/**
 * @param {object} page
 * @param {string} page.id of a log, or of several with commas between them
 * @param {Record<string, string>} page.parameters
 * @param {{mayEdit: boolean, archive: boolean}} page.status
 * @param {() => void} page.reload
 */
export async function logPage({ id, parameters: { order, toleranceSeconds }, status, reload }) {
  /** @param {string} [format] */
  const url = (format) => withQuery(path`logs/${id}/audit`, { format, order, toleranceSeconds });
  const [logs, orders, audit] = await Promise.all([
    get(path`logs`),
    get(path`orders`),
    part(async (update) => {
      const result = await get(url());
      return [summaries(result), spotsCard(result.items, status, toleranceSeconds, update), notesCard(result.notes)];
    }),
  ]);
  const log = logs.items.find((/** @type {Row} */ one) => one.id === id);
  async function remove() {
    if (!(await agreed(`Remove ${log.name}?`, ["Its overrides go with it. The airings stay."], "Remove"))) return;
    await send(path`logs/${id}`, { method: "DELETE" });
    location.hash = "#/logs";
  }
  /** @param {{target: HTMLSelectElement}} change */
  const onchange = ({ target }) => [remember({ [target.name]: target.value }), reload()];
  return [
    heading(
      log?.name ?? plural(id.split(",").length, "log"),
      null,
      exportLinks(url),
      log && status.mayEdit && form(remove, h("button.danger", null, "Remove")),
    ),
    h(
      "div.card.body.inline",
      { onchange },
      choice("Compare with the order", "order", order, [
        ["", "None"],
        ...orders.items.map((/** @type {Row} */ sheet) => [sheet.id, sheet.name]),
      ]),
      choice("A spot may be off by", "toleranceSeconds", toleranceSeconds, [
        ["", "2 min"],
        ["30", "30 s"],
        ["300", "5 min"],
        ["900", "15 min"],
      ]),
    ),
    audit.element,
  ];
}
