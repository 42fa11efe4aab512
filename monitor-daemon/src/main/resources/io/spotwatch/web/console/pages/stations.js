import { change, get, path, send } from "../lib/api.js";
import {
  badge,
  body,
  card,
  choice,
  field,
  fill,
  form,
  h,
  heading,
  meter,
  notice,
  soft,
  suggestions,
  table,
} from "../lib/dom.js";
import { part } from "../lib/parts.js";

function probeResult({ tracks, levelDbfs, timedBy, warning }) {
  const columns = [
    ["Track", (track) => track.number],
    [
      "Holds",
      (track) =>
        `${track.description}, ${["no audio seen", "mono", "stereo"][track.channels] ?? `${track.channels} channels`}`,
      ".wrap",
    ],
    ["Level", (track) => track.chosen && [meter(1 + levelDbfs / 60), `${Math.round(levelDbfs)} dB`]],
    ["Used", (track) => track.chosen && badge("good", "this one")],
  ];
  const timing = timedBy === "playlist" ? "the dates in its playlist" : "its arrival";
  return [
    body(notice(warning ? "warn" : "good", warning ?? `It is live, and will be timed by ${timing}.`)),
    table(columns, tracks),
  ];
}

function addCard(status, onAdded) {
  const result = h("div", { "aria-live": "polite" });
  async function submit({ action, ...keys }) {
    fill(result, action === "test" && body(soft("Listening…")));
    try {
      if (action === "test") return void fill(result, probeResult(await change("POST", path`stations/test`, keys)));
    } catch (error) {
      fill(result);
      throw error;
    }
    await change("POST", path`stations`, keys);
    element.reset();
    await onAdded();
  }
  const element = form(
    submit,
    field("Stream address", "url", "", { required: true, placeholder: "https://…", class: "long" }),
    field("Id", "id", "", { required: true, placeholder: "As orders name it" }),
    field("Time zone", "timeZone", "", { list: "zones", placeholder: status.zone }),
    suggestions("zones", Intl.supportedValuesOf("timeZone")),
    field("Track", "track", "", { type: "number", min: 1, placeholder: "The main sound" }),
    choice("Input", "input", "mix", ["mix", "left", "right"]),
    field("User-Agent", "userAgent", "", { placeholder: "Spotwatch" }),
    h("button", { name: "action", value: "test", formnovalidate: true }, "Test"),
    h("button.primary", { name: "action", value: "add" }, "Add"),
  );
  element.addEventListener("input", (event) => event.target.name === "url" && fill(result));
  return card("Add a station", [body(element), result]);
}

export async function stationsPage({ status }) {
  function controls({ id, editable, paused }) {
    if (!editable) return soft("set in the configuration file");
    async function submit({ action }) {
      if (action === "pause") await change("PATCH", path`stations/${id}`, { paused: !paused });
      else if (confirm(`Stop listening to ${id} for good? Its past airings stay.`))
        await send(path`stations/${id}`, { method: "DELETE" });
      await list.update();
    }
    const button = (style, action, label) =>
      h(`button.small${style}`, { name: "action", value: action, "aria-label": `${label} ${id}` }, label);
    return form(submit, button("", "pause", paused ? "Resume" : "Pause"), button(".danger", "remove", "Remove"));
  }
  const columns = [
    ["Station", (station) => [station.id, station.paused && [" ", badge("warn", "paused")]]],
    ["Source", (station) => soft(station.source), ".wrap"],
    ["Time zone", (station) => soft(station.timeZone ?? status.zone), ".wide"],
    ["Change", controls],
  ];
  const list = await part(async () =>
    table(columns, (await get(path`stations`)).items, "No stations yet. Give a stream’s address above, and test it."),
  );
  return [
    heading("Stations", soft("while one is paused, its time counts as not heard")),
    addCard(status, list.update),
    card(null, list.element),
  ];
}
