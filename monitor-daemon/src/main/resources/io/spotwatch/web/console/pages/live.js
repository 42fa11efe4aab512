import { airingsTable } from "../components/airings.js";
import { stateBadge } from "../components/channel-state.js";
import { byId, searchBox } from "../components/search.js";
import { get, getAll, path, withQuery } from "../lib/api.js";
import { badge, body, card, figures, fill, h, heading, meter, notice, plural, soft, table } from "../lib/dom.js";
import { poll } from "../lib/poll.js";
import { recent, seconds } from "../lib/time.js";

const SHOWN_DETECTIONS = 25;
const SLOW_PUBLISHING_SECONDS = 60;
const ANSWER_WITHIN_MILLIS = 10_000;

function now(channel) {
  if (channel.airing) return [badge("good", "on air"), " ", channel.airing.candidates.slice(0, 3).join(" or ")];
  return !channel.idle && soft(channel.reason ?? (channel.local ? "" : "on another host"));
}

const COLUMNS = [
  ["Channel", (channel) => h("a", { href: withQuery("#/detections", { channel: channel.id }) }, channel.id)],
  ["State", stateBadge],
  ["Since", (channel) => soft(channel.since && recent(channel.since)), ".wide"],
  [
    "Level",
    (channel) =>
      channel.local && [
        meter(1 + channel.levelDbfs / 60),
        h("span.soft.wide", null, channel.levelDbfs > -99 && `${Math.round(channel.levelDbfs)} dB`),
      ],
  ],
  ["Lag", (channel) => channel.local && seconds(channel.lagSeconds), ".number.wide"],
  ["Timed by", (channel) => soft(channel.timedBy), ".wide"],
  ["Now", now, ".wrap.half"],
];

const isTroubled = (channel) => ["down", "silent", "lagging"].includes(channel.state);
const troubledFirst = (a, b) => isTroubled(b) - isTroubled(a) || byId(a, b);

/** Replaces only the cells that changed, so that a link keeps the focus while levels move. */
function update(holder, fresh) {
  const [old, next] = [holder, fresh].map((element) => element.querySelectorAll("td"));
  if (old.length === 0 || old.length !== next.length) fill(holder, fresh);
  else old.forEach((cell, i) => cell.isEqualNode(next[i]) || cell.replaceWith(next[i]));
}

/** What is still to be done before anything can be detected. */
function firstSteps({ isAdmin, libraryEditable, mayEdit }, hasChannels, hasAds) {
  const step = (isDone, isAllowed, page, action, why) =>
    h(
      "li",
      null,
      isAllowed ? h("a", { href: `#/${page}` }, action) : `${action} (ask an admin)`,
      why,
      isDone && [" ", badge("good", "done")],
    );
  const steps = h(
    "ol",
    null,
    step(hasChannels, isAdmin, "stations", "Add a station", ", by the address of its stream."),
    step(
      hasAds,
      libraryEditable,
      "templates",
      "Add your ads",
      ", as audio or video files. Each airing then appears below.",
    ),
    step(false, true, "orders", "Import an order", ", to see whether they ran as bought."),
  );
  return mayEdit && !(hasChannels && hasAds) && card("Getting started", body(steps));
}

export async function livePage({ status: rights, signal }) {
  const [top, channels, latest] = [h("div"), h("div"), h("div", { "aria-live": "polite" })];

  const search = searchBox("Search the channels, by id or state", listChannels);
  let items = [];

  function listChannels() {
    const wanted = items.filter((channel) => search.finds(channel.id, channel.idle ?? channel.state));
    const whenEmpty =
      items.length > 0
        ? "No channel matches that."
        : "No channels yet. Add streams under Stations, and other sources in the configuration file.";
    update(channels, table(COLUMNS, wanted.toSorted(troubledFirst), whenEmpty));
  }

  async function showChannels() {
    const [status, known] = await Promise.all([
      get(path`status`, ANSWER_WITHIN_MILLIS),
      getAll(path`channels`, ANSWER_WITHIN_MILLIS),
    ]);
    items = known.items.filter((channel) => channel.idle !== "removed");
    const problems =
      status.templateProblems > 0 &&
      h("a", { href: "#/templates" }, `${plural(status.templateProblems, "problem")} in the library`);
    const summary = h(
      "div",
      null,
      status.storageAlarm && notice("bad", `Storage alarm: ${status.storageAlarm}`),
      status.otherHosts.map(({ name, live, storageAlarm }) =>
        live
          ? storageAlarm && notice("bad", `Storage alarm on ${name}: ${storageAlarm}`)
          : notice("bad", `The daemon on ${name} has stopped.`),
      ),
      status.workerTroubles.map(({ worker, state, reason }) => notice("bad", `${worker} is ${state}: ${reason}`)),
      status.outboxOldestSeconds > SLOW_PUBLISHING_SECONDS &&
        notice(
          "bad",
          `A detection has waited ${Math.floor(status.outboxOldestSeconds / 60)} min to be published. The log says why.`,
        ),
      problems && notice("warn", problems),
      firstSteps(rights, items.length > 0, status.templates > 0),
      figures(
        ["Channels live", `${items.filter((channel) => channel.state === "live").length} of ${items.length}`],
        ...(rights.isStaff ? [["Ads on air now", items.filter((channel) => channel.airing).length]] : []),
        ["Templates", status.templates],
        ...(rights.isStaff ? [["Waiting to publish", status.outboxDepth]] : []),
      ),
    );
    if (!summary.isEqualNode(top.firstChild)) fill(top, summary);
    listChannels();
  }

  async function showLatest() {
    const { items } = await get(withQuery(path`detections`, { limit: SHOWN_DETECTIONS }), ANSWER_WITHIN_MILLIS);
    update(latest, airingsTable(items, recent, "Nothing has aired yet. Detections appear here as they are made."));
  }

  const refresh = () => Promise.all([showChannels(), showLatest()]);
  await refresh();
  const showFailure = (error) => fill(top, notice("bad", `${error.message} What is shown below is out of date.`));
  poll(1000, () => refresh().catch(showFailure), signal);
  return [
    heading("Live"),
    top,
    card("Channels", channels, search.element),
    card("Latest detections", latest, h("a.actions", { href: "#/detections" }, "All detections")),
  ];
}
