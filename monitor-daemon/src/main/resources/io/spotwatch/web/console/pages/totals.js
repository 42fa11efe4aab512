// @ts-check
// Airtime summed by advertiser, hour or any detail of the library.

import { columnChart, rowChart } from "../components/chart.js";
import { exportLinks } from "../components/exports.js";
import { addressOf } from "../lib/address.js";
import { get, getAll, path, withQuery } from "../lib/api.js";
import { body, card, choice, empty, field, figures, form, h, heading, meter, notice, soft, table } from "../lib/dom.js";
import { addDays, broadcastDay, duration, zone } from "../lib/time.js";

const CHARTED = 20;
const LISTED = 500;
const MAX_CHARTED_DAYS = 400;

/** @typedef {{label: string, airings: number, incomplete: number, airtimeSeconds: number, sharePercent: number, heardPercent: number}} Total */
/** @typedef {{channel: string, periodSeconds: number, heardSeconds: number, heardPercent: number}} Heard */

/** Never rounded up, so that 100 % means all of it. @param {number} value */
const percent = (value) => `${(Math.floor(10 * value + 1e-6) / 10).toFixed(1)} %`;

/** @type {(rows: Record<string, any>[], name: string) => number} */
const sum = (rows, name) => rows.reduce((total, row) => total + row[name], 0);

/**
 * Every hour, or every day from the first to the last, so that one with no airing shows as a gap.
 * @param {string} by
 * @param {Total[]} totals
 */
function axisOf(by, totals) {
  if (by === "hour") return Array.from({ length: 24 }, (_, hour) => `${String(hour).padStart(2, "0")}:00`);
  const last = totals[totals.length - 1].label;
  const days = Array.from({ length: MAX_CHARTED_DAYS }, (_, back) => addDays(last, -back));
  return days.filter((day) => day >= totals[0].label).reverse();
}

/**
 * @param {string} by
 * @param {Total[]} totals
 */
function breakdown(by, totals) {
  const isOfTime = by === "hour" || by === "day";
  const rows = isOfTime || by === "daypart" ? totals : totals.toSorted((a, b) => b.airtimeSeconds - a.airtimeSeconds);
  /** @param {string} label */
  function barOf(label) {
    const { airtimeSeconds = 0, sharePercent = 0 } = totals.find((total) => total.label === label) ?? {};
    return { label, value: airtimeSeconds, caption: `${sharePercent.toFixed(1)} %` };
  }
  const chart = isOfTime
    ? columnChart(axisOf(by, totals).map(barOf))
    : rowChart(rows.slice(0, CHARTED).map(({ label }) => barOf(label)));
  /** @type {[string, (total: Total) => unknown, string][]} */
  const columns = [
    [by[0].toUpperCase() + by.slice(1), (total) => total.label, ".wrap"],
    ["Airings", (total) => total.airings.toLocaleString("en"), ".number"],
    ["Incomplete", (total) => soft(total.incomplete), ".number.wide"],
    ["Airtime", (total) => duration(total.airtimeSeconds), ".number"],
    ["Share", (total) => `${total.sharePercent.toFixed(1)} %`, ".number"],
  ];
  if (isOfTime || by === "daypart") columns.push(["Heard", (total) => soft(percent(total.heardPercent)), ".number"]);
  return [
    card(
      `Share of airtime by ${by}`,
      body(chart),
      !isOfTime && rows.length > CHARTED && soft(`the largest ${CHARTED}`),
    ),
    card(null, [
      table(columns, rows.slice(0, LISTED)),
      rows.length > LISTED && body(soft(`The first ${LISTED} of ${rows.length}. An export has them all.`)),
    ]),
  ];
}

/** @param {Heard[]} heard */
function heardCard(heard) {
  /** @type {[string, (one: Heard) => unknown, string][]} */
  const columns = [
    ["Channel", (one) => one.channel, ".wrap"],
    ["Not heard", (one) => soft(duration(one.periodSeconds - one.heardSeconds)), ".number"],
    ["Heard", (one) => [meter(one.heardPercent / 100), percent(one.heardPercent)], ".number"],
  ];
  const leastFirst = heard.toSorted((a, b) => a.heardPercent - b.heardPercent).slice(0, LISTED);
  return card(
    "Time heard",
    table(columns, leastFirst, "Nothing was heard."),
    soft("what aired unheard is in no total"),
  );
}

/** @param {{parameters: Record<string, string>, status: {dayStart: string}}} page */
export async function totalsPage({ parameters, status }) {
  const today = broadcastDay(Date.now(), status.dayStart);
  /** @type {Record<string, string>} */
  const filter = parameters.by ? parameters : { by: "advertiser", from: addDays(today, -6), to: today };
  /** @param {string} [format] */
  const url = (format) => withQuery(path`report`, { ...filter, zone: zone(), format });
  const [report, groupings, channels, advertisers] = await Promise.all([
    get(url()).catch((error) => ({ error })),
    get(path`report/groupings`),
    getAll(path`channels`),
    get(path`advertisers`),
  ]);
  const filters = form(
    (/** @type {Record<string, string>} */ values) => void (location.hash = addressOf("totals", null, values)),
    choice("By", "by", filter.by, groupings.items),
    choice("Channel", "channel", filter.channel, [["", "All"], ...channels.items.map(({ id }) => id)]),
    choice("Advertiser", "advertiser", filter.advertiser, [["", "All"], ...advertisers.items]),
    field("First day", "from", filter.from, { type: "date" }),
    field("Last day", "to", filter.to, { type: "date" }),
    h("button.primary", null, "Show"),
  );
  const exports = exportLinks(url).filter((link) => link.dataset.format !== "zip");
  const top = [heading("Totals", null, soft("Export"), exports), card(null, body(filters))];
  if (report.error) return [top, notice("bad", report.error.message)];
  const { items, heard } = report;
  /** @type {Total[]} */
  const totals = items.map((/** @type {Record<string, any>} */ row) => ({
    ...row,
    label: row[filter.by === "ad" ? "templateId" : filter.by] || "(none)",
  }));
  const periodSeconds = sum(heard, "periodSeconds");
  return [
    top,
    figures(
      ["Airings", sum(totals, "airings").toLocaleString("en")],
      ["Airtime", duration(sum(totals, "airtimeSeconds"))],
      ["Of the period heard", percent((100 * sum(heard, "heardSeconds")) / (periodSeconds || 1))],
    ),
    totals.length > 0 ? breakdown(filter.by, totals) : card(null, empty("Nothing aired in this period.")),
    heardCard(heard),
  ];
}
