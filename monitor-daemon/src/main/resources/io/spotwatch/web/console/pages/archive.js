import { player } from "../components/player.js";
import { lanes, loadTimeline, timelineLegend } from "../components/timeline.js";
import { change, getAll, path, withQuery } from "../lib/api.js";
import { body, card, choice, empty, field, form, h, heading, legend, link, soft } from "../lib/dom.js";
import { broadcastDay, clock, inputValue, zone } from "../lib/time.js";

const LENGTHS = [
  ["30", "30 s"],
  ["120", "2 min"],
  ["300", "5 min"],
  ["900", "15 min"],
];
const iso = (time) => new Date(time).toISOString();

function stretchCards(channel, from, length, status, signal) {
  const bound = (label, name) =>
    field(label, name, "", { type: "number", min: 0, max: length, step: 0.01, required: true, oninput: redraw });
  const [start, end] = [bound("From second", "from"), bound("To second", "to")];
  const styleAt = (time) =>
    !end.control.value || (time >= +start.control.value && time <= +end.control.value) ? "aired" : "around";
  function onSelect(first, last) {
    [start.control.value, end.control.value] = [first.toFixed(2), last.toFixed(2)];
    redraw();
  }
  const url = withQuery(path`channels/${channel}/audio`, { from: iso(from), to: iso(from + 1000 * length) });
  const audio = player(
    url,
    {
      label: "The archive",
      styleAt,
      onSelect,
      whenGone: "The archive has nothing at this time. Click the day above where it is underlined.",
    },
    signal,
  );
  function redraw() {
    audio.querySelector("canvas")?.dispatchEvent(new Event("redraw"));
  }
  async function save(values) {
    const added = await change("POST", path`channels/${channel}/clips`, {
      ...values,
      from: iso(from + 1000 * values.from),
      to: iso(from + 1000 * values.to),
    });
    return ["Saved as ", link("templates", added.id, added.id), ". Its past airings are now being looked for."];
  }
  const saving = form(
    save,
    start,
    end,
    field("Id", "id", "", { required: true }),
    field("Advertiser", "advertiser"),
    field("Title", "title"),
    h("button.primary", null, "Save as a template"),
  );
  return [
    card(`${clock(from)}–${clock(from + 1000 * length)}`, audio, legend(["aired", "selected"])),
    status.libraryEditable &&
      card("Make a template of it", body(saving), soft("drag across the waveform, or type the seconds")),
  ];
}

export async function archivePage({ parameters, status, signal }) {
  if (!status.archive) {
    return [
      heading("Archive"),
      card(
        null,
        empty(
          "No archive is kept. Add “archive: {retention: 7d}” to the configuration to play any past moment, and to find ads that arrive after they first aired.",
        ),
      ),
    ];
  }
  const channels = (await getAll(path`channels`)).items.map((known) => known.id);
  if (channels.length === 0) return [heading("Archive"), card(null, empty("There are no channels yet."))];
  const { channel = channels[0], length = "120", at = iso(Date.now() - 1000 * length) } = parameters;
  // The daemon knows the time zone's rules, so it turns a local time into a moment.
  const from = Date.parse((await loadTimeline(channel, at, iso(Date.parse(at.slice(0, 10)) + 3 * 86_400_000))).from);
  const timeline = await loadTimeline(channel, broadcastDay(from, status.dayStart));
  const go = (values) => void (location.hash = withQuery("#/archive", { channel, length, ...values }));
  const step = (sign, label) =>
    h("button", { type: "button", name: label, onclick: () => go({ at: iso(from + sign * 500 * length) }) }, label);
  const picker = form(
    go,
    choice("Channel", "channel", channel, channels),
    field(`Start (${zone()})`, "at", inputValue(from), { type: "datetime-local", step: 1, required: true }),
    choice("Length", "length", length, LENGTHS),
    h("button.primary", { name: "go" }, "Go"),
    step(-1, "Earlier"),
    step(1, "Later"),
  );
  return [
    heading("Archive"),
    card(null, body(picker)),
    card(
      "Day",
      body(lanes([timeline], (time) => go({ at: iso(Math.round(time / 1000) * 1000) }))),
      timelineLegend(true),
    ),
    stretchCards(channel, from, +length, status, signal),
  ];
}
