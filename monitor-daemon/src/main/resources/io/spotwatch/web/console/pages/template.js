import { airingsTable } from "../components/airings.js";
import { firstDay, lastDay } from "../components/flight.js";
import { player } from "../components/player.js";
import { sharedTable } from "../components/shared-audio.js";
import { trimCard } from "../components/trim.js";
import { change, get, getWhenReady, path, send, withQuery } from "../lib/api.js";
import { body, card, choice, field, fill, form, h, heading, later, link, meter, soft, table } from "../lib/dom.js";
import { dateTime, ownZone, seconds } from "../lib/time.js";

function detailsForm(template, status) {
  const text = { advertiser: "", campaign: "", title: "", ...template.metadata };
  let saved = {
    id: template.id,
    ...text,
    kind: template.kind,
    activeFrom: firstDay(template, status.zone),
    activeTo: lastDay(template, status.zone) ?? "",
    channels: template.channels.join(", "),
  };
  async function save({ zone, ...values }) {
    const withZone = ([name, value]) => [
      name,
      zone && value && name.startsWith("active") ? `${value}[${zone}]` : value,
    ];
    // Only what changed is sent, so that a time of day in the manifest is not lost to a date field.
    await change(
      "PATCH",
      path`templates/${template.id}`,
      Object.fromEntries(
        Object.entries(values)
          .filter(([name, value]) => value !== saved[name])
          .map(withZone),
      ),
    );
    saved = values;
    if (values.id.trim() !== template.id) location.hash = `#/templates/${encodeURIComponent(values.id.trim())}`;
    return "Saved. Reports show these details for its past airings too.";
  }
  const element = form(
    save,
    field("Id", "id", template.id, { required: true }),
    Object.keys(text).map((name) => field(name[0].toUpperCase() + name.slice(1), name, saved[name])),
    choice("Kind", "kind", saved.kind, [
      ["spot", "Spot"],
      ["music", "Music under speech"],
    ]),
    field("First day", "activeFrom", saved.activeFrom, { type: "date" }),
    field("Last day", "activeTo", saved.activeTo, { type: "date" }),
    !status.zoneStated && choice("Zone of those days", "zone", ownZone, ["UTC", ...Intl.supportedValuesOf("timeZone")]),
    field("Channels", "channels", saved.channels, { placeholder: "All" }),
    h("button.primary", null, "Save"),
  );
  for (const control of element.elements) control.disabled = !status.libraryEditable;
  return element;
}

function relatives(id, method, title, signal) {
  const columns = [
    [title, (near) => link("templates", near.templateId, near.templateId)],
    ["Similarity", (near) => [meter(near.similarity), near.similarity.toFixed(2)], ".number"],
  ];
  const found = getWhenReady(withQuery(path`templates/${id}/similar`, { method }), signal);
  return later(
    found.then((items) => table(columns, items, "There is no other ad to compare it with.")),
    "Comparing…",
  );
}

export async function templatePage({ id, status, signal }) {
  const [template, airings] = await Promise.all([
    get(path`templates/${id}`),
    get(withQuery(path`detections`, { templateId: id, limit: 8 })),
  ]);
  async function retire() {
    if (!confirm(`Stop looking for ${id}? Its past detections stay, and its file is kept in the folder .retired.`))
      return;
    await send(path`templates/${id}`, { method: "DELETE" });
    location.hash = "#/templates";
  }
  const own = (pairs) => pairs.filter((pair) => pair.templateId === id || pair.otherId === id);
  const shared = () =>
    getWhenReady(path`shared-audio`, signal).then((pairs) =>
      sharedTable(own(pairs), "It shares no audio with another ad."),
    );
  const summary = soft();
  const summarise = (now) => fill(summary, [seconds(now.seconds), now.file].filter(Boolean).join(" · "));
  summarise(template);
  return [
    heading(id, summary, status.libraryEditable && form(retire, h("button.danger", null, "Retire"))),
    h(
      "div.columns",
      null,
      status.isStaff
        ? trimCard(template, status.libraryEditable, summarise, signal)
        : card("Audio", player(path`templates/${id}/audio`, { label: "The ad" }, signal)),
      card("Details", body(detailsForm(template, status))),
    ),
    card(
      "Latest airings",
      airingsTable(airings.items, dateTime, "It has not been heard yet."),
      h("a.actions", { href: withQuery("#/detections", { templateId: id }) }, "All its airings"),
    ),
    status.isStaff &&
      h(
        "div.columns",
        null,
        card("Nearest relatives", [
          relatives(id, "chroma", "By harmony", signal),
          relatives(id, "compression", "By kind of sound", signal),
        ]),
        card("Shared audio", later(shared(), "Comparing the ads…")),
      ),
  ];
}
