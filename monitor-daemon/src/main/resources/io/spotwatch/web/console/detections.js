import { airingsTable } from "./airings.js";
import { get, getAll, path, withQuery } from "./api.js";
import { body, card, choice, field, fill, form, h, heading, later, soft } from "./dom.js";
import { addDays, broadcastDay, dateTime, zone } from "./time.js";
import { lanes, loadTimeline, timelineLegend } from "./timeline.js";

const PAGE_SIZE = 50;
const MAX_LANES = 12;

function filters(filter, channels, advertisers) {
  const apply = (values) => void (location.hash = withQuery("#/detections", values));
  return form(
    apply,
    choice("Channel", "channel", filter.channel, [["", "All"], ...channels]),
    choice("Advertiser", "advertiser", filter.advertiser, [["", "All"], ...advertisers]),
    field("Ad", "templateId", filter.templateId, { placeholder: "Its id" }),
    field("From", "from", filter.from, { type: "datetime-local" }),
    field("Until", "to", filter.to, { type: "datetime-local" }),
    choice("Aired", "complete", filter.complete, [
      ["", "Any way"],
      ["true", "Complete"],
      ["false", "Incomplete"],
    ]),
    h("button.primary", { name: "apply" }, "Filter"),
    Object.keys(filter).length > 0 && h("a.button", { href: "#/detections" }, "Clear"),
  );
}

function dayCard(channels, firstDay) {
  const holder = h("div");
  const input = h("input", { type: "date", "aria-label": "Day", onchange: () => input.value && show(input.value) });
  const step = (count, label, sign) =>
    h("button", { "aria-label": label, onclick: () => show(addDays(input.value || firstDay, count)) }, sign);
  function show(day) {
    input.value = day;
    const more =
      channels.length > MAX_LANES &&
      soft(`${channels.length - MAX_LANES} more channels; filter by channel to see one of them.`);
    const timelines = Promise.all(channels.slice(0, MAX_LANES).map((channel) => loadTimeline(channel, day)));
    fill(holder, later(timelines.then((loaded) => body(lanes(loaded), more))));
  }
  show(firstDay);
  return card("Day", holder, step(-1, "Previous day", "‹"), input, step(1, "Next day", "›"), timelineLegend(false));
}

export async function detectionsPage({ parameters: filter, status }) {
  const query = { ...filter, zone: zone() };
  const load = (cursor) => get(withQuery(path`detections`, { ...query, limit: PAGE_SIZE, cursor }));
  const [first, channelPage, advertisers] = await Promise.all([load(), getAll(path`channels`), get(path`advertisers`)]);
  const channels = channelPage.items.map((channel) => channel.id);

  const shown = [];
  const list = h("div");
  const more = h("button", null, "Show older");
  const foot = body(more);
  function add(page) {
    shown.push(...page.items);
    const whenEmpty =
      Object.keys(filter).length > 0
        ? "Nothing matches these filters."
        : "Nothing has aired yet. Add ads under Templates, and their airings will be listed here.";
    fill(list, airingsTable(shown, dateTime, whenEmpty));
    foot.hidden = !page.next;
    more.onclick = async () => {
      more.onclick = null;
      add(await load(page.next));
    };
  }
  add(first);

  const exports = [
    ["csv", "CSV"],
    ["xlsx", "Excel"],
    ["html", "Proof of play"],
  ].map(([format, label]) =>
    h(
      "a.button",
      { href: withQuery(path`report`, { ...query, format }), target: format === "html" && "_blank" },
      label,
    ),
  );
  const day = filter.from?.slice(0, 10) ?? broadcastDay(first.items[0]?.start ?? Date.now(), status.dayStart);
  return [
    heading("Detections", null, soft("Export"), exports),
    card(null, body(filters(filter, channels, advertisers.items))),
    channels.length > 0 && dayCard(filter.channel ? [filter.channel] : channels, day),
    card("Airings", [list, foot], soft("newest first")),
  ];
}
