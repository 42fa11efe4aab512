// The ads that discovery found: a list, and one at a time to hear and decide on.

import { change, get, getAll, path, withQuery } from "./api.js";
import {
  badge,
  body,
  card,
  choice,
  empty,
  field,
  form,
  h,
  heading,
  legend,
  link,
  notice,
  plural,
  shortcuts,
  soft,
  suggestions,
  table,
} from "./dom.js";
import { player } from "./player.js";
import { broadcastDay, dateTime, recent, seconds, zone } from "./time.js";

const STATES = [
  ["new", "Waiting"],
  ["named", "Named"],
  ["merged", "Merged"],
  ["dismissed", "Dismissed"],
];
const LISTED_AIRINGS = 200;

/** The ids of the list last shown, so that deciding on one leads to the next. */
let queue = [];
let listAddress = "#/candidates";

/** What was last decided, to be said on the page that follows. */
let outcome = null;

function takeOutcome() {
  const said = outcome && notice("good", outcome);
  outcome = null;
  return said;
}

export async function candidatesPage({ parameters, status }) {
  if (!status.discovery) {
    const hint =
      'Discovery is off. Add "discovery: {}" to the configuration, and ads that repeat will be offered here.';
    return [heading("New ads"), card(null, empty(hint))];
  }
  const state = parameters.state ?? "new";
  const day = parameters.state ? parameters.day : broadcastDay(Date.now(), status.dayStart);
  const page = await getAll(withQuery(path`candidates`, { state, from: day, to: day, zone: zone() }));
  queue = page.items.map((candidate) => candidate.id);
  listAddress = location.hash;

  const filters = form(
    (values) => void (location.hash = withQuery("#/candidates", values)),
    choice("Show", "state", state, STATES),
    field("Found on", "day", day, { type: "date" }),
    h("button.primary", { name: "apply" }, "Filter"),
  );
  const others = state === "new" ? page.waiting - page.items.length : 0;
  const columns = [
    ["Candidate", (one) => link("candidates", one.id, one.templateId ?? one.id)],
    ["Length", (one) => seconds(one.seconds), ".number"],
    ["Airings", (one) => (one.templateId ? "" : one.airingCount), ".number"],
    ["Stations", (one) => one.channels.join(", "), ".wrap"],
    ["Found", (one) => recent(one.foundAt), ".wide"],
    ["Shares audio with", (one) => soft(one.relatives.join(", ")), ".wide.wrap"],
  ];
  const whenEmpty = state === "new" ? "Nothing waits. An ad is offered once it has aired twice." : "There are none.";
  return [
    heading("New ads", soft("the most aired first")),
    takeOutcome(),
    card(null, body(filters)),
    others > 0 &&
      notice(
        "plain",
        `${others} more, from other days, also wait. `,
        h("a", { href: "#/candidates?state=new" }, "Show all"),
      ),
    card(null, table(columns, page.items, whenEmpty)),
  ];
}

/** The clip, the ad's edges in it, and the keys that play it and move them. */
function edgeEditor(candidate, signal) {
  const bound = (label, name) =>
    field(label, name, candidate[name].toFixed(2), { type: "number", min: 0, step: 0.01, oninput: redraw });
  const fields = [bound("Begins at (s)", "trimStart"), bound("Ends at (s)", "trimEnd")];
  const [start, end] = fields.map((label) => label.querySelector("input"));
  const styleAt = (at) => (at >= start.valueAsNumber && at <= end.valueAsNumber ? "aired" : "around");
  const wave = player(path`candidates/${candidate.id}/audio`, { label: "The candidate", styleAt, onSelect }, signal);
  const audio = () => wave.querySelector("audio");

  function redraw() {
    wave.querySelector("canvas")?.dispatchEvent(new Event("redraw"));
  }

  function onSelect(first, last) {
    [start.value, end.value] = [first.toFixed(2), last.toFixed(2)];
    redraw();
  }

  function play() {
    if (!audio().paused) return audio().pause();
    audio().currentTime = start.valueAsNumber;
    audio().play();
  }

  const keys = {
    p: ["play or pause", play],
    "[": ["begin here", () => onSelect(audio().currentTime, end.valueAsNumber)],
    "]": ["end here", () => onSelect(start.valueAsNumber, audio().currentTime)],
  };
  return { wave, fields, keys };
}

function airingsCard({ airings, templateId }) {
  const archived = ({ channel, start }) =>
    withQuery("#/archive", { channel, at: new Date(Date.parse(start) - 20_000).toISOString() });
  const columns = [
    ["Start", (airing) => h("a", { href: archived(airing) }, dateTime(airing.start))],
    ["Channel", (airing) => airing.channel],
    ["Airtime", (airing) => seconds(airing.airtimeSeconds), ".number"],
  ];
  const latest = airings.slice(-LISTED_AIRINGS).reverse();
  const count = latest.length < airings.length ? `the latest ${latest.length} of ${airings.length}` : "newest first";
  return !templateId && card("Where it aired", table(columns, latest, "It has not aired lately."), soft(count));
}

export async function candidatePage({ id, status, signal, refresh }) {
  const [candidate, templates] = await Promise.all([get(path`candidates/${id}`), getAll(path`templates`)]);
  const isTemplate = (other) => templates.items.some((template) => template.id === other);
  const linkTo = (other) => link(isTemplate(other) ? "templates" : "candidates", other, other);
  const go = (other) => (location.hash = other ? `#/candidates/${encodeURIComponent(other)}` : listAddress);
  const neighbour = (step) => (queue.includes(id) ? queue[queue.indexOf(id) + step] : undefined);

  async function decide(action, values, said) {
    await change("POST", path`candidates/${id}/${action}`, values);
    outcome = said;
    const next = neighbour(1) ?? neighbour(-1);
    queue = queue.filter((other) => other !== id);
    go(next);
  }

  const title = (...actions) =>
    heading(
      `Candidate ${id}`,
      [
        badge("plain", candidate.state),
        soft(`${seconds(candidate.seconds)} · ${plural(candidate.airingCount, "airing")}`),
      ],
      actions,
    );
  if (candidate.templateId)
    return [title(), notice("plain", "It has become the template ", linkTo(candidate.templateId), ".")];

  const { wave, fields, keys } = edgeEditor(candidate, signal);
  if (candidate.state !== "new" || !status.mayEdit) {
    const restore = () => change("POST", path`candidates/${id}/restore`, {}).then(() => void refresh());
    return [
      title(status.mayEdit && form(restore, h("button", null, "Restore"))),
      candidate.mergedInto && notice("plain", "It was merged into ", linkTo(candidate.mergedInto), "."),
      card("Audio", wave),
      airingsCard(candidate),
    ];
  }

  const naming = form(
    (values) =>
      decide("name", values, [
        "Named ",
        link("templates", values.id.trim(), values.id),
        ". Its past airings are becoming detections.",
      ]),
    field("Id", "id", "", { required: true }),
    field("Advertiser", "advertiser"),
    field("Title", "title"),
    fields,
    h("button.primary", null, "Make it a template"),
  );
  const targets = [...candidate.relatives, ...queue, ...templates.items.map((one) => one.id)];
  const merging = form(
    ({ into }) => decide("merge", { into }, `Merged ${id} into ${into}.`),
    field("It is the same ad as", "into", "", {
      required: true,
      list: "targets",
      placeholder: "A template or a candidate",
    }),
    suggestions(
      "targets",
      targets.filter((other) => other !== id),
    ),
    h("button", null, "Merge"),
    soft("Its airings will count for that ad. A merge into a template cannot be undone."),
  );
  const dismissing = form(
    () => decide("dismiss", {}, ["Dismissed ", link("candidates", id, id), " for good."]),
    h("button.danger", null, "Dismiss"),
  );
  const help = shortcuts(
    {
      ...keys,
      n: ["name", () => naming.elements.namedItem("id").focus()],
      m: ["merge", () => merging.elements.into.focus()],
      d: ["dismiss", () => dismissing.requestSubmit()],
      j: ["next", () => go(neighbour(1))],
      k: ["previous", () => go(neighbour(-1))],
    },
    signal,
  );
  const relatives =
    candidate.relatives.length > 0 &&
    h(
      "p",
      null,
      "It shares audio with ",
      candidate.relatives.map((other, at) => [at > 0 && ", ", linkTo(other)]),
      ".",
    );
  return [
    title(dismissing),
    takeOutcome(),
    card(
      "Audio",
      [wave, body(help)],
      soft("drag across it to move the edges"),
      legend(["aired", "the ad"], ["around", "before and after"]),
    ),
    h(
      "div.columns",
      null,
      h("div", null, card("Name it", body(naming)), card("Or merge it", body(relatives, merging))),
      airingsCard(candidate),
    ),
  ];
}
