import { firstDay, lastDay } from "../components/flight.js";
import { sharedTable } from "../components/shared-audio.js";
import { uploadCard } from "../components/upload.js";
import { remember } from "../lib/address.js";
import { getAll, getWhenReady, path } from "../lib/api.js";
import { badge, card, dropZone, fill, h, heading, later, link, notice, plural, soft, table } from "../lib/dom.js";
import { seconds } from "../lib/time.js";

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

export async function templatesPage({ parameters, status, signal }) {
  const [outcomes, problems, list, shared, count] = [h("div"), h("div"), h("div"), h("div"), soft()];
  const search = h("input.actions", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the templates",
    value: parameters.search,
    oninput: () => [remember({ search: search.value }), showList()],
  });
  const columns = [
    [
      "Id",
      (template) => [
        link("templates", template.id, template.id),
        template.kind === "music" && [" ", badge("plain", "music")],
        trimBadge(template.excerpt),
      ],
    ],
    ["Advertiser", (template) => template.metadata.advertiser ?? badge("warn", "none")],
    ["Title", (template) => template.metadata.title, ".wide.wrap"],
    ["Length", (template) => seconds(template.seconds), ".number"],
    ["Reported", (template) => flight(template, status.zone), ".wide.wrap"],
    ["Listen", listener(signal), ".number"],
  ];
  let library;

  function showList() {
    const wanted = search.value.toLowerCase();
    const matches = library.items.filter((template) =>
      [template.id, ...Object.values(template.metadata)].join("\n").toLowerCase().includes(wanted),
    );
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
    library = await getAll(path`templates`);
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
      uploadCard(files, library.items.map((template) => template.metadata.advertiser).filter(Boolean), load),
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
    card("Library", list, count, search),
    status.isStaff &&
      card("Ads that share audio", shared, soft("if only a shared part airs, one detection names the others")),
  ];
}
