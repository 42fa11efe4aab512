// One ad that discovery found, to hear and decide on.

import { lastDecision, loadCandidates } from "../components/candidate-queue.js";
import { player } from "../components/player.js";
import { addressOf } from "../lib/address.js";
import { change, get, getAll, path, withQuery } from "../lib/api.js";
import {
  badge,
  body,
  card,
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
} from "../lib/dom.js";
import { dateTime, seconds } from "../lib/time.js";

const LISTED_AIRINGS = 200;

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
  return { wave, fields, keys, edges: () => ({ trimStart: start.valueAsNumber, trimEnd: end.valueAsNumber }) };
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

export async function candidatePage({ id, parameters, status, signal }) {
  const filter = { state: parameters.state, day: parameters.day };
  const [candidate, templates, listed] = await Promise.all([
    get(path`candidates/${id}`),
    getAll(path`templates`),
    loadCandidates(filter),
  ]);
  const queue = listed.items.map((one) => one.id);
  const isTemplate = (other) => templates.items.some((template) => template.id === other);
  const linkTo = (other) => link(isTemplate(other) ? "templates" : "candidates", other, other);
  const go = (other, decision) => void (location.hash = addressOf("candidates", other, { ...filter, ...decision }));
  const neighbour = (step) => (queue.includes(id) ? queue[queue.indexOf(id) + step] : undefined);

  async function decide(action, values, decision) {
    await change("POST", path`candidates/${id}/${action}`, values);
    go(neighbour(1) ?? neighbour(-1), decision);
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

  const { wave, fields, keys, edges } = edgeEditor(candidate, signal);
  if (candidate.state !== "new" || !status.mayEdit) {
    const restore = () =>
      change("POST", path`candidates/${id}/restore`, {}).then(() =>
        go(id, { state: "new", day: null, restored: true }),
      );
    return [
      title(status.mayEdit && form(restore, h("button", null, "Restore"))),
      candidate.mergedInto && notice("plain", "It was merged into ", linkTo(candidate.mergedInto), "."),
      card("Audio", wave),
      airingsCard(candidate),
    ];
  }

  const naming = form(
    (values) => decide("name", values, { named: values.id.trim() }),
    field("Id", "id", "", { required: true }),
    field("Advertiser", "advertiser"),
    field("Title", "title"),
    fields,
    h("button.primary", null, "Make it a template"),
  );
  const targets = [...candidate.relatives, ...queue, ...templates.items.map((one) => one.id)];
  const merging = form(
    ({ into }) => decide("merge", { into, ...edges() }, { merged: id, into }),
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
    soft(
      "Its airings will count for that ad. Merged into a template, it becomes a version of it, with the edges above.",
    ),
  );
  const dismissing = form(() => decide("dismiss", {}, { dismissed: id }), h("button.danger", null, "Dismiss"));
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
    lastDecision(parameters),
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
