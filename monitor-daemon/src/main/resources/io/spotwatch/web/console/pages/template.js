import { historyTable, recordingsCard, restoreButton } from "../components/ad-identity.js";
import { airingsTable } from "../components/airings.js";
import { agreedTo } from "../components/consent.js";
import { firstDay, flightFields, lastDay, withZone } from "../components/flight.js";
import { player } from "../components/player.js";
import { sharedTable } from "../components/shared-audio.js";
import { trimCard } from "../components/trim.js";
import { addressOf } from "../lib/address.js";
import { change, get, getAll, getWhenReady, path, send, withQuery } from "../lib/api.js";
import {
  badge,
  body,
  card,
  choice,
  facts,
  field,
  fill,
  form,
  h,
  heading,
  later,
  link,
  meter,
  notice,
  soft,
  table,
} from "../lib/dom.js";
import { part } from "../lib/parts.js";
import { dateTime, seconds } from "../lib/time.js";

const labelOf = (name) => name[0].toUpperCase() + name.slice(1);

function detailsForm(template, status, onSaved) {
  const { versionOf, aliases = "", ...text } = { advertiser: "", campaign: "", title: "", ...template.metadata };
  let saved = {
    id: template.id,
    ...text,
    aliases,
    kind: template.kind,
    activeFrom: firstDay(template, status.zone),
    activeTo: lastDay(template, status.zone) ?? "",
    channels: template.channels.join(", "),
  };
  async function save({ zone, ...values }) {
    // Only what changed is sent, so that a time of day in the manifest is not lost to a date field.
    const edit = withZone(
      Object.fromEntries(Object.entries(values).filter(([name, value]) => value !== saved[name])),
      zone,
    );
    const { id } = template;
    if (!(await agreedTo(path`templates/${id}/preview`, { action: "edit", ...edit }, `Change ${id}?`, "Change it")))
      return;
    await change("PATCH", path`templates/${id}`, edit);
    saved = values;
    if (values.id.trim() === id) await onSaved();
    else location.hash = addressOf("templates", values.id.trim());
    return "Saved.";
  }
  const element = form(
    save,
    field("Id", "id", template.id, { required: true }),
    Object.keys(text).map((name) => field(labelOf(name), name, saved[name])),
    field("Cart or house numbers", "aliases", aliases, { placeholder: "Other ids in orders" }),
    choice("Kind", "kind", saved.kind, [
      ["spot", "Spot"],
      ["music", "Music under speech"],
    ]),
    flightFields(saved, status),
    h("button.primary", null, "Save"),
  );
  for (const control of element.elements) control.disabled = !status.libraryEditable || Boolean(versionOf);
  const ownerLink = versionOf && link("templates", versionOf, versionOf);
  return [
    versionOf && notice("plain", "It is a recording of ", ownerLink, ", and has that ad’s details and airings."),
    element,
  ];
}

/** Its airings and its history, which any change to it may alter. */
function pastOf(id, status) {
  return part(async () => {
    const [airings, history] = await Promise.all([
      get(withQuery(path`detections`, { templateId: id, limit: 8 })),
      status.isStaff && historyTable(id),
    ]);
    return [
      card(
        "Latest airings",
        airingsTable(airings.items, dateTime, "It has not been heard yet."),
        h("a.actions", { href: withQuery("#/detections", { templateId: id }) }, "All its airings"),
      ),
      history && card("History", history),
    ];
  });
}

/** Links to an ad outlive its time in the library, and its id. */
async function absentPage({ id, status, reload }, notFound) {
  const retired = (await getAll(path`retired-templates`)).items.find((ad) => ad.id === id);
  if (!retired) {
    const [latest] = (await get(path`templates/${id}/history`).catch(() => Promise.reject(notFound))).items;
    if (latest.templateId === id) throw notFound;
    return [
      heading(id),
      notice("plain", "This ad is now ", link("templates", latest.templateId, latest.templateId), "."),
    ];
  }
  const details = Object.entries(retired.metadata).map(([name, value]) => [labelOf(name), value]);
  return [
    heading(id, badge("plain", "retired"), status.libraryEditable && retired.restorable && restoreButton(id, reload)),
    card("Details", body(facts(...details, ["Retired", dateTime(retired.retiredAt)]))),
    (await pastOf(id, status)).element,
  ];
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

export async function templatePage(page) {
  const { id, status, signal, reload } = page;
  const template = await get(path`templates/${id}`).catch((error) =>
    error.status === 404 ? error : Promise.reject(error),
  );
  if (template instanceof Error) return absentPage(page, template);
  const past = await pastOf(template.metadata.versionOf ?? id, status);
  async function retire() {
    if (!(await agreedTo(path`templates/${id}/preview`, { action: "retire" }, `Retire ${id}?`, "Retire"))) return;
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
        ? trimCard(template, status.libraryEditable, (now) => [summarise(now), past.update()], signal)
        : card("Audio", player(path`templates/${id}/audio`, { label: "The ad" }, signal)),
      card("Details", body(detailsForm(template, status, past.update))),
    ),
    past.element,
    status.libraryEditable && recordingsCard(template, reload),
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
