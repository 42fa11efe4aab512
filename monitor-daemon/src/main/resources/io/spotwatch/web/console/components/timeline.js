// One day of some channels: what aired, and when nobody was listening.

import { get, path, withQuery } from "../lib/api.js";
import { h, legend, plural } from "../lib/dom.js";
import { clock, zone } from "../lib/time.js";

/** Coverage is stored a little after the audio, so the last moments are neither heard nor not. */
const SETTLING_MILLIS = 30_000;

export function timelineLegend(withArchive) {
  const entries = [
    ["aired", "complete"],
    ["partly", "incomplete"],
    ["deaf", "not listening"],
  ];
  return legend(...entries, ...(withArchive ? [["kept", "in the archive"]] : []));
}

export function loadTimeline(channel, from, to = from) {
  return get(withQuery(path`channels/${channel}/timeline`, { from, to, zone: zone() }));
}

/** Draws timelines of one period. With onPick, a click on a lane gives its moment. */
export function lanes(timelines, onPick) {
  const [from, to] = [timelines[0].from, timelines[0].to].map(Date.parse);
  const percent = (time) => (100 * (Math.min(to, Math.max(from, +new Date(time))) - from)) / (to - from);
  const place = (start, end) => ({ left: `${percent(start)}%`, width: `${percent(end) - percent(start)}%` });
  const settled = Date.now() - SETTLING_MILLIS;

  function lane(timeline) {
    const deaf = timeline.notHeard.filter((part) => Date.parse(part.from) < settled);
    const track = h(
      "div.track",
      {
        role: "group",
        "aria-label": `${timeline.channel}: ${plural(timeline.airings.length, "airing")}, ${plural(deaf.length, "period")} not listening`,
      },
      deaf.map((part) =>
        h("span.deaf", {
          style: place(part.from, Math.min(settled, Date.parse(part.to))),
          title: `Not listening ${clock(part.from)}–${clock(part.to)}`,
        }),
      ),
      Date.now() < to && h("span.future", { style: place(Date.now(), to) }),
      onPick && timeline.archived.map((part) => h("span.kept", { style: place(part.from, part.to) })),
      // The table below lists the same airings for the keyboard, so these are not tab stops.
      timeline.airings.map((airing) =>
        h(`${onPick ? "span" : "a"}.${airing.complete ? "aired" : "partly"}`, {
          href: !onPick && `#/detections/${encodeURIComponent(airing.id)}`,
          tabindex: !onPick && -1,
          style: place(airing.start, airing.end),
          title: `${clock(airing.start)} ${airing.templateId}`,
        }),
      ),
    );
    if (onPick) {
      track.classList.add("seekable");
      track.addEventListener("click", (event) => {
        const box = track.getBoundingClientRect();
        onPick(from + ((event.clientX - box.left) / box.width) * (to - from));
      });
    }
    return h("div.lane", null, h("span", { title: timeline.channel }, timeline.channel), track);
  }

  const tickMillis = [1, 5, 15, 30, 60, 120, 360, 720, 1440]
    .map((minutes) => minutes * 60_000)
    .find((step) => (to - from) / step <= 13);
  const ticks = Array.from({ length: Math.round((to - from) / tickMillis) }, (_, i) => from + i * tickMillis);
  const axis = h(
    "div.axis",
    { "aria-hidden": "true" },
    ticks.map((tick) => h("span", { style: { left: `${percent(tick)}%` } }, clock(tick).slice(0, 5))),
  );
  return [h("div.lanes", null, timelines.map(lane)), h("div.lane", null, h("span.wide"), axis)];
}
