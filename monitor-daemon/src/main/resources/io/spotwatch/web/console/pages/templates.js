import { restoreButton } from "../components/ad-identity.js";
import { firstDay, lastDay } from "../components/flight.js";
import { byId, searchBox } from "../components/search.js";
import { sharedTable } from "../components/shared-audio.js";
import { uploadCard } from "../components/upload.js";
import { getAll, getWhenReady, path } from "../lib/api.js";
import { badge, card, dropZone, fill, h, heading, later, link, notice, plural, soft, table } from "../lib/dom.js";
import { date, seconds } from "../lib/time.js";

const SHOWN = 200;
function flight(template, zone) {
  if (Date.parse(template.activeTo) < Date.now()) return badge("plain", `ended ${lastDay(template, zone)}`);
  const parts = [
    firstDay(template, zone) && `from ${firstDay(template, zone)}`,
    lastDay(template, zone) && `to ${lastDay(template, zone)}`,
    template.channels.length > 0 && `on ${template.channels.join(", ")}`,
  ];
  return soft(parts.filter(Boolean).join(" ") || "always");
}

function trimBadge({ inDoubt, notes }) {
  if (notes.length === 0) return null;
  return [
    " ",
    h("span", { title: notes.join("\n") }, inDoubt ? badge("warn", "check its trim") : badge("plain", "trimmed")),
  ];
}

/** One button for each row, which share one player. */
function listener(signal) {
  const audio = new Audio();
  let playing;
  const stop = () => [audio.pause(), playing && fill(playing, "Play"), (playing = null)];
  audio.addEventListener("ended", stop);
  signal.addEventListener("abort", stop);
  return (template) => {
    const toggle = ({ currentTarget: button }) => {
      const wasPlaying = playing === button;
      stop();
      if (wasPlaying) return;
      playing = fill(button, "Stop");
      audio.src = path`templates/${template.id}/audio`;
      audio.play().catch(() => playing === button && stop());
    };
    return h("button.small", { onclick: toggle, "aria-label": `Play or stop ${template.id}` }, "Play");
  };
}

export async function templatesPage({ status, signal }) {
  const [outcomes, problems, list, shared, count] = [h("div"), h("div"), h("div"), h("div"), soft()];
  const retiredList = h("div");
  const search = searchBox("Search the templates", showList);
  const columns = [
    [
      "Id",
      (template) => [
        link("templates", template.id, template.id),
        template.kind === "music" && [" ", badge("plain", "music")],
        template.metadata.versionOf && [" ", badge("plain", "a version")],
        trimBadge(template.excerpt),
      ],
      ".id",
    ],
    ["Advertiser", (template) => template.metadata.advertiser ?? badge("warn", "none"), ".id"],
    ["Title", (template) => template.metadata.title, ".wide.wrap"],
    ["Length", (template) => seconds(template.seconds), ".number"],
    ["Flight", (template) => flight(template, status.zone), ".wide.wrap"],
    ["Listen", listener(signal), ".number"],
  ];
  const retiredColumns = [
    ["Id", (ad) => link("templates", ad.id, ad.id), ".id"],
    ["Advertiser", (ad) => ad.metadata.advertiser, ".id"],
    ["Title", (ad) => ad.metadata.title, ".wide.wrap"],
    ["Retired", (ad) => soft(date(ad.retiredAt)), ".wide"],
    [
      "Restore",
      (ad) =>
        status.libraryEditable && (ad.restorable ? restoreButton(ad.id, load, ".small") : soft("its file is gone")),
    ],
  ];
  let library, retired;

  function showList() {
    const wanted = search.element.value;
    const among = (ads) => ads.items.filter((ad) => search.finds(ad.id, ...Object.values(ad.metadata))).toSorted(byId);
    const [matches, gone] = [among(library), among(retired)];
    const more = gone.length > SHOWN && soft(`the first ${SHOWN} of ${gone.length}; search to find others`);
    fill(retiredList, gone.length > 0 && card("Retired", table(retiredColumns, gone.slice(0, SHOWN)), more));
    fill(
      count,
      matches.length > SHOWN
        ? `the first ${SHOWN} of ${matches.length}; search to find others`
        : plural(matches.length, "template"),
    );
    fill(
      list,
      table(
        columns,
        matches.slice(0, SHOWN),
        wanted
          ? "No template matches that."
          : "There are no ads yet. Each file that you add is looked for within seconds.",
      ),
    );
  }

  async function load() {
    [library, retired] = await Promise.all([getAll(path`templates`), getAll(path`retired-templates`)]);
    fill(
      problems,
      library.problems.map((problem) => notice("warn", problem)),
    );
    showList();
    if (!status.isStaff) return;
    fill(
      shared,
      later(
        getWhenReady(path`shared-audio`, signal).then((pairs) => sharedTable(pairs, "No ads share audio.")),
        "Comparing the ads…",
      ),
    );
  }

  function add(files) {
    if (files.length === 0) return;
    fill(
      outcomes,
      uploadCard(files, library.items.map((template) => template.metadata.advertiser).filter(Boolean), status, load),
    );
    outcomes.querySelector("input").focus();
  }

  await load();
  return [
    heading("Templates"),
    status.libraryEditable
      ? dropZone("Drop audio or video files here", "Choose files", true, add)
      : status.mayEdit &&
        notice("plain", "This library comes from the templates topic. Change it where it is published."),
    outcomes,
    problems,
    card("Library", list, count, search.element),
    retiredList,
    status.isStaff &&
      card("Ads that share audio", shared, soft("if only a shared part airs, one detection names the others")),
  ];
}
