// @ts-check
// The keys of a stream, with a test of it. For adding a station, and for editing one.

import { change, path } from "../lib/api.js";
import { badge, body, choice, field, fill, form, h, meter, notice, soft, suggestions, table } from "../lib/dom.js";

/** @typedef {{number: number, description: string, channels: number, chosen: boolean}} Track */
/** @typedef {Record<string, string>} Keys */

/** @param {{tracks: Track[], levelDbfs: number, timedBy: string, warning?: string}} probe */
function probeResult({ tracks, levelDbfs, timedBy, warning }) {
  /** @type {[string, (track: Track) => unknown, string?][]} */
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

/**
 * With a station, an address that is left empty stays as it is, since its password is never shown.
 * @param {{source: string, timeZone?: string, settings: Keys} | null} station
 * @param {{zone: string}} status
 * @param {(values: Keys, form: HTMLFormElement) => Promise<void>} save
 */
export function stationForm(station, status, save) {
  const result = h("div", { "aria-live": "polite" });
  const keys = station?.settings ?? {};
  /** @param {Keys} submitted */
  async function submit({ action, ...values }) {
    fill(result);
    if (action !== "test") return save(values, element);
    if (!values.url.trim()) throw new Error("Give the address to test.");
    fill(result, body(soft("Listening…")));
    const probe = await change("POST", path`stations/test`, { ...keys, ...values }).finally(() => fill(result));
    fill(result, probeResult(probe));
  }
  const buttons = [
    h("button", { name: "action", value: "test", formnovalidate: true }, "Test"),
    h("button.primary", { name: "action", value: "save" }, station ? "Save" : "Add"),
  ];
  const element = form(
    submit,
    field(station ? "New stream address" : "Stream address", "url", "", {
      required: !station,
      placeholder: station?.source ?? "https://…",
      class: "long",
    }),
    !station && field("Id", "id", "", { required: true, placeholder: "As orders name it" }),
    field("Time zone", "timeZone", station?.timeZone, { list: "zones", placeholder: status.zone }),
    suggestions("zones", Intl.supportedValuesOf("timeZone")),
    field("Track", "track", keys.track, { type: "number", min: 1, placeholder: "The main sound" }),
    choice("Input", "input", keys.input ?? "mix", ["mix", "left", "right"]),
    field("User-Agent", "userAgent", keys.userAgent, { placeholder: "Spotwatch" }),
    // Enter presses the first.
    station ? buttons.toReversed() : buttons,
  );
  element.addEventListener(
    "input",
    (/** @type {{target: HTMLInputElement}} */ event) => event.target.name === "url" && fill(result),
  );
  return [body(element), result];
}
