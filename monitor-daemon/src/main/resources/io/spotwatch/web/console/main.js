// Chooses the page from the address, and the time zone from the user.

import { get, path } from "./api.js";
import { archivePage } from "./archive.js";
import { detectionPage } from "./detection.js";
import { detectionsPage } from "./detections.js";
import { fill, h, notice } from "./dom.js";
import { livePage } from "./live.js";
import { orderPage, ordersPage } from "./orders.js";
import { templatePage } from "./template.js";
import { templatesPage } from "./templates.js";
import { useZone } from "./time.js";

/** For each page, its list and its view of one item. */
const PAGES = {
  live: [livePage],
  detections: [detectionsPage, detectionPage],
  templates: [templatesPage, templatePage],
  orders: [ordersPage, orderPage],
  archive: [archivePage],
};

const main = document.getElementById("page");
const zones = document.getElementById("zone");
let leaving = new AbortController();

function offerZones(configured) {
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const names = [...new Set([configured, own, "UTC", ...Intl.supportedValuesOf("timeZone")])];
  const saved = localStorage.getItem("zone");
  const chosen = names.includes(saved) ? saved : configured;
  fill(
    zones,
    names.map((name) => h("option", { selected: name === chosen }, name)),
  );
  useZone(chosen);
}

async function show() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const [route, query] = location.hash.slice(2).split("?");
  const [wanted, id] = route.split("/");
  const name = Object.hasOwn(PAGES, wanted) ? wanted : "live";
  for (const tab of document.querySelectorAll("nav a")) {
    tab.ariaCurrent = tab.hash === `#/${name}` ? "page" : null;
  }
  let content;
  try {
    const status = await get(path`status`);
    if (zones.length === 0) offerZones(status.zone);
    const page = PAGES[name][id ? 1 : 0] ?? PAGES[name][0];
    const parameters = Object.fromEntries(new URLSearchParams(query));
    content = await page({ id: id && decodeURIComponent(id), parameters, status, signal, refresh: show });
  } catch (error) {
    content = [notice("bad", error.message), h("button", { onclick: show }, "Try again")];
  }
  if (!signal.aborted) {
    // A control that had the focus keeps it in the page that replaces its own.
    const focused = main.contains(document.activeElement) && document.activeElement.name;
    fill(main, content);
    const control = focused && main.querySelector(`[name="${CSS.escape(focused)}"]`);
    if (control || (document.activeElement === document.body && location.hash))
      (control || main).focus({ preventScroll: true });
  }
}

zones.addEventListener("change", () => {
  localStorage.setItem("zone", zones.value);
  useZone(zones.value);
  show();
});
addEventListener("hashchange", show);
show();
