import { completeness, remarks } from "../components/airings.js";
import { reviewCard } from "../components/corrections.js";
import { picturesCard } from "../components/pictures.js";
import { player } from "../components/player.js";
import { path, send, withQuery } from "../lib/api.js";
import { badge, body, card, empty, facts, h, heading, legend, link, notice, soft } from "../lib/dom.js";
import { part } from "../lib/parts.js";
import { dateTime, seconds, zone } from "../lib/time.js";

/** Whether a moment of the template was on air. */
function wasHeard(found, time) {
  const inside = (part) => time >= part.templateStartSeconds && time <= part.templateEndSeconds;
  return inside(found) && !found.gaps.some(inside);
}

function evidenceCard(found, signal) {
  const { evidence } = found;
  if (!evidence) return card("On air", empty("This detection was stored without evidence."));
  const start = found.start
    ? (Date.parse(found.start) - Date.parse(evidence.start)) / 1000
    : Math.min(found.startOffsetSeconds, (evidence.seconds - found.airtimeSeconds) / 2);
  const styleAt = (time) => {
    if (time < start || time > start + found.airtimeSeconds) return "around";
    const share = (time - start) / found.airtimeSeconds;
    return wasHeard(found, found.templateStartSeconds + share * (found.templateEndSeconds - found.templateStartSeconds))
      ? "aired"
      : "missing";
  };
  const content = player(path`detections/${found.id}/evidence`, { label: "The evidence", styleAt }, signal);
  return card("On air", content, soft("the evidence"), legend(["aired", "the airing"], ["around", "before and after"]));
}

function referenceCard(found, signal) {
  const options = {
    label: "The reference",
    styleAt: (time) => (wasHeard(found, time) ? "aired" : "missing"),
    whenGone: "That version of the ad is no longer in the library, and was not kept.",
  };
  return card(
    "As delivered",
    player(path`detections/${found.id}/reference`, options, signal),
    soft("the reference"),
    legend(["aired", "heard"], ["missing", "missing"]),
  );
}

function loudness({ standard, integratedLufs, truePeakDbtp, pass, reason }) {
  if (reason) return `Not measured: ${reason}`;
  const verdict = badge(pass ? "good" : "bad", `${pass ? "passes" : "fails"} ${standard}`);
  return [`${integratedLufs.toFixed(1)} LUFS, true peak ${truePeakDbtp.toFixed(1)} dBTP `, verdict];
}

function content(found, headers, status, { evidence, reference, pictures, review }) {
  const exact = (time) => time && `${dateTime(time)}${time.slice(19, 23)}`;
  const archived = withQuery("#/archive", {
    channel: found.channel,
    at: found.start && new Date(Date.parse(found.start) - 20_000).toISOString(),
  });
  const airing = facts(
    ["Channel", h("a", { href: withQuery("#/detections", { channel: found.channel }) }, found.channel)],
    [
      "Start",
      found.start ? [exact(found.start), " ", soft(zone())] : `${seconds(found.startOffsetSeconds)} into the recording`,
    ],
    ["End", exact(found.end)],
    ["Airtime", `${found.airtimeSeconds.toFixed(2)} s`],
    ["Heard", `${Math.round(100 * found.coverage)} % of ${seconds(found.templateSeconds)}`],
    ["Remarks", remarks(found)],
    ["Loudness", found.loudness && loudness(found.loudness)],
    ["Confidence", found.confidence.toFixed(2)],
    ["Replaces", found.supersedes && link("detections", found.supersedes, "an earlier detection")],
  );
  const ad = facts(
    ["Template", link("templates", found.templateId, found.templateId)],
    ...Object.entries(found.metadata).map(([name, value]) => [name[0].toUpperCase() + name.slice(1), value]),
    ["Airing id", found.airingId],
    ["Detection id", found.id],
    ["Evidence SHA-256", found.evidence && soft(found.evidence.sha256)],
  );
  return [
    heading(
      `${found.templateId} on ${found.channel}`,
      completeness(found),
      status.archive && found.start && h("a.button", { href: archived }, "Open in the archive"),
      found.evidence &&
        h("a.button", { href: path`detections/${found.id}/evidence`, download: true }, "Download the evidence"),
    ),
    headers.has("Spotwatch-Superseded") &&
      notice(
        "warn",
        link("detections", decodeURIComponent(headers.get("Spotwatch-Counted-By")), "Another detection"),
        " explains this airing better, and counts in place of this one.",
      ),
    headers.has("Spotwatch-Rejected") &&
      notice("bad", "This detection was rejected in review, so reports and verdicts leave it out."),
    h("div.columns", null, evidence, reference),
    pictures,
    review,
    h("div.columns", null, card("The airing", body(airing)), card("The ad", body(ad))),
  ];
}

export async function detectionPage(page) {
  const { id, status, signal } = page;
  // A correction leaves the players and the form as they are, unless it names another ad.
  const references = new Map();
  let evidence, pictures, review, revision;
  const { element } = await part(async (update) => {
    const response = await send(path`detections/${id}`);
    const found = await response.json();
    revision = found.revision;
    if (!references.has(found.templateId)) references.set(found.templateId, referenceCard(found, signal));
    evidence ??= evidenceCard(found, signal);
    pictures ??= picturesCard(found);
    review ??=
      status.isStaff &&
      !response.headers.has("Spotwatch-Superseded") &&
      (await reviewCard(id, page, () => revision, update));
    return content(found, response.headers, status, {
      evidence,
      reference: references.get(found.templateId),
      pictures,
      review,
    });
  });
  return element;
}
