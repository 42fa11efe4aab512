// @ts-check
// A bar chart. The table beside it has the same figures, for those who cannot see it.

import { h, soft } from "../lib/dom.js";

const MAX_AXIS_LABELS = 12;

/** @typedef {{label: string, value: number, caption: string}} Bar */

/** @type {(bars: Bar[], bar: Bar) => string} */
const sizeOf = (bars, bar) => `${(100 * bar.value) / (Math.max(...bars.map(({ value }) => value)) || 1)}%`;

/**
 * For things that have no order but their size.
 * @param {Bar[]} bars
 */
export function rowChart(bars) {
  return h(
    "div.rows",
    { role: "img", "aria-label": "A chart of the table below" },
    bars.map((bar) => [
      h("span", { title: bar.label }, bar.label),
      h("div", null, h("i.aired", { style: { width: sizeOf(bars, bar) } })),
      soft(bar.caption),
    ]),
  );
}

/**
 * For hours and days.
 * @param {Bar[]} bars
 */
export function columnChart(bars) {
  const step = Math.ceil(bars.length / MAX_AXIS_LABELS);
  const highest = bars.reduce((best, bar) => (bar.value > best.value ? bar : best));
  return h(
    "div.bars",
    { role: "img", "aria-label": "A chart of the table below" },
    bars.map((bar, at) =>
      h(
        "div",
        { title: `${bar.label}: ${bar.caption}` },
        h("i.aired", { style: { height: sizeOf(bars, bar) } }),
        bar === highest && h("b", null, bar.caption),
        at % step === 0 && h((at / step) % 2 ? "span.wide" : "span", null, bar.label.slice(-5)),
      ),
    ),
  );
}
