import { airingsTable } from "../components/airings.js";
import { exportLinks } from "../components/exports.js";
import { lanes, loadTimeline, timelineLegend } from "../components/timeline.js";
import { remember } from "../lib/address.js";
import { get, getAll, path, withQuery } from "../lib/api.js";
import { body, card, choice, field, fill, form, h, heading, later, soft } from "../lib/dom.js";
import { pagedList } from "../lib/parts.js";
import { addDays, broadcastDay, dateTime, zone } from "../lib/time.js";

const PAGE_SIZE = 50;
const LANES_AT_ONCE = 100;

/** A day, and a time that may be left out. */
function moment(label, name, value) {
  const [day, time] = (value ?? "").split("T");
  return h(
    "div.pair",
    null,
    field(label, name, day, { type: "date" }),
    field("At", `${name}Time`, time, { type: "time" }),
  );
}

/** The filter that a form's values stand for. */
function filterOf({ fromTime, toTime, ...values }) {
  if ((fromTime && !values.from) || (toTime && !values.to)) throw new Error("A time needs its day. Fill that in too.");
  return {
    ...values,
    templateId: values.templateId.trim(),
    from: values.from + (fromTime && `T${fromTime}`),
    to: values.to + (toTime && `T${toTime}`),
  };
}

function filters(filter, channels, advertisers) {
  return form(
    (values) => void (location.hash = withQuery("#/detections", filterOf(values))),
    choice("Channel", "channel", filter.channel, [["", "All"], ...channels]),
    choice("Advertiser", "advertiser", filter.advertiser, [["", "All"], ...advertisers]),
    field("Ad", "templateId", filter.templateId, { placeholder: "Its id" }),
    choice("Aired", "complete", filter.complete, [
      ["", "Any way"],
      ["true", "Complete"],
      ["false", "Incomplete"],
    ]),
    moment("From", "from", filter.from),
    moment("Until", "to", filter.to),
    h("button.primary", null, "Filter"),
    Object.keys(filter).length > 0 && h("a.button", { href: "#/detections" }, "Clear"),
  );
}

/** They follow the form as it is filled in, so that no export holds more than the form shows. */
function exportsOf(filterForm) {
  const links = exportLinks();
  function follow() {
    try {
      if (!filterForm.checkValidity()) throw new Error("A date or time is only partly filled in.");
      const query = { ...filterOf(Object.fromEntries(new FormData(filterForm))), zone: zone() };
      links.forEach((element) =>
        Object.assign(element, {
          href: withQuery(path`report`, { ...query, format: element.dataset.format }),
          title: "",
        }),
      );
    } catch (error) {
      links.forEach((element) => Object.assign(element, { title: error.message }).removeAttribute("href"));
    }
  }
  for (const name of ["input", "change", "focusout"]) filterForm.addEventListener(name, follow);
  follow();
  return links;
}

function dayCard(channels, firstDay) {
  const holder = h("div");
  const input = h("input", { type: "date", "aria-label": "Day", onchange: () => input.value && choose(input.value) });
  const step = (count, label, sign) =>
    h("button", { "aria-label": label, onclick: () => choose(addDays(input.value || firstDay, count)) }, sign);
  function choose(day) {
    remember({ day });
    show(day);
  }
  function show(day, count = LANES_AT_ONCE) {
    input.value = day;
    const more =
      channels.length > count &&
      h("button", { onclick: () => show(day, count + LANES_AT_ONCE) }, `Show more (${channels.length - count} left)`);
    const timelines = Promise.all(channels.slice(0, count).map((channel) => loadTimeline(channel, day)));
    fill(holder, later(timelines.then((loaded) => body(lanes(loaded), more))));
  }
  show(firstDay);
  return card("Day", holder, step(-1, "Previous day", "‹"), input, step(1, "Next day", "›"), timelineLegend(false));
}

export async function detectionsPage({ parameters: { day: chosenDay, ...filter }, status }) {
  const query = { ...filter, zone: zone() };
  const load = (cursor) => get(withQuery(path`detections`, { ...query, limit: PAGE_SIZE, cursor }));
  const whenEmpty =
    Object.keys(filter).length > 0
      ? "Nothing matches these filters."
      : "Nothing has aired yet. Add ads under Templates, and their airings will be listed here.";
  let newest;
  function render(detections) {
    newest = detections[0]?.start;
    return airingsTable(detections, dateTime, whenEmpty);
  }
  const [list, channelPage, advertisers] = await Promise.all([
    pagedList(load, render),
    getAll(path`channels`),
    get(path`advertisers`),
  ]);
  const channels = channelPage.items.map((channel) => channel.id);
  const filterForm = filters(filter, channels, advertisers.items);
  const day = chosenDay ?? filter.from?.slice(0, 10) ?? broadcastDay(newest ?? Date.now(), status.dayStart);
  return [
    heading("Detections", null, soft("Export"), exportsOf(filterForm)),
    card(null, body(filterForm)),
    channels.length > 0 && dayCard(filter.channel ? [filter.channel] : channels, day),
    card(
      "Airings",
      list.element,
      soft(
        filter.from || filter.to
          ? "newest first; From and Until go by a station’s own zone, if it has one"
          : "newest first",
      ),
    ),
  ];
}
