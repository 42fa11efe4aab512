// Chooses the page from the address, and the time zone from the user.

import { here } from "./lib/address.js";
import { get, path, send } from "./lib/api.js";
import { fill, h, notice } from "./lib/dom.js";
import { refill } from "./lib/parts.js";
import { ownZone, useZone } from "./lib/time.js";
import { alertsPage } from "./pages/alerts.js";
import { archivePage } from "./pages/archive.js";
import { candidatePage } from "./pages/candidate.js";
import { candidatesPage } from "./pages/candidates.js";
import { detectionPage } from "./pages/detection.js";
import { detectionsPage } from "./pages/detections.js";
import { livePage } from "./pages/live.js";
import { logPage } from "./pages/log.js";
import { logsPage } from "./pages/logs.js";
import { orderPage } from "./pages/order.js";
import { ordersPage } from "./pages/orders.js";
import { reviewPage } from "./pages/review.js";
import { signInPage } from "./pages/sign-in.js";
import { stationPage } from "./pages/station.js";
import { stationsPage } from "./pages/stations.js";
import { templatePage } from "./pages/template.js";
import { templatesPage } from "./pages/templates.js";
import { tokensPage } from "./pages/tokens.js";
import { totalsPage } from "./pages/totals.js";

/** For each page, its list and its view of one item. */
const PAGES = {
  live: [livePage],
  detections: [detectionsPage, detectionPage],
  templates: [templatesPage, templatePage],
  candidates: [candidatesPage, candidatePage],
  orders: [ordersPage, orderPage],
  logs: [logsPage, logPage],
  archive: [archivePage],
  review: [reviewPage],
  stations: [stationsPage, stationPage],
  totals: [totalsPage],
  alerts: [alertsPage],
  tokens: [tokensPage],
};

const ACCESS_CHECK_MILLIS = 3000;

const main = document.getElementById("page");
const zones = document.getElementById("zone");
const signOut = document.getElementById("sign-out");
let leaving = new AbortController();
let shownRoute, shownCaller;

function offerZones(configured) {
  const names = [...new Set([configured, ownZone, "UTC", ...Intl.supportedValuesOf("timeZone")])];
  const saved = localStorage.getItem("zone");
  const chosen = names.includes(saved) ? saved : configured;
  fill(
    zones,
    names.map((name) => h("option", { selected: name === chosen }, name)),
  );
  useZone(chosen);
}

/** The daemon enforces these. Here they only keep from view what would be refused. */
function withRights(status) {
  const { role, advertisers } = status.caller;
  const [isStaff, mayEdit] = [advertisers.length === 0, role !== "viewer"];
  return {
    ...status,
    isStaff,
    mayEdit,
    isAdmin: role === "admin",
    libraryEditable: status.libraryEditable && mayEdit,
    archive: status.archive && isStaff,
  };
}

function showUser({ caller, signedIn, isStaff, isAdmin }) {
  shownCaller = JSON.stringify(caller);
  document.body.classList.remove("signed-out");
  for (const tab of document.querySelectorAll("[data-for]"))
    tab.hidden = !{ staff: isStaff, admins: isAdmin }[tab.dataset.for];
  fill(document.getElementById("user"), caller.name);
  signOut.hidden = !signedIn;
}

/** Whatever was shown goes, and nothing more is asked for. */
function askToSignIn() {
  leaving.abort();
  shownCaller = shownRoute = undefined;
  document.body.classList.add("signed-out");
  fill(document.getElementById("user"));
  if (!main.querySelector(".sign-in")) fill(main, signInPage(show)).querySelector("input").focus();
}

/** A page that asks for nothing must still find out that its access has ended, or is someone else's. */
async function checkAccess() {
  if (!shownCaller || document.hidden || main.querySelector("form[aria-busy]")) return;
  const status = await get(path`status`, ACCESS_CHECK_MILLIS).catch(() => null);
  if (!status || !shownCaller || JSON.stringify(status.caller) === shownCaller) return;
  if (status.caller.role === "admin") showUser(withRights(status));
  else show();
}

/** With keepsTyping, the page is only drawn anew, as for another time zone. */
async function show(keepsTyping = false) {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const { page: wanted, id, parameters } = here();
  const route = `${wanted}/${id}`;
  const name = Object.hasOwn(PAGES, wanted) ? wanted : "live";
  for (const tab of document.querySelectorAll("nav a")) {
    tab.ariaCurrent = tab.hash === `#/${name}` ? "page" : null;
  }
  let content;
  try {
    const status = withRights(await get(path`status`));
    showUser(status);
    if (zones.length === 0) offerZones(status.zoneStated ? status.zone : ownZone);
    const page = PAGES[name][id ? 1 : 0] ?? PAGES[name][0];
    content = await page({ id, parameters, status, signal, reload: () => show() });
  } catch (error) {
    content = [notice("bad", error.message), h("button", { onclick: () => show() }, "Try again")];
  }
  if (!signal.aborted) {
    if (route === shownRoute) refill(main, content, keepsTyping);
    else fill(main, content);
    shownRoute = route;
    if (document.activeElement === document.body && location.hash) main.focus({ preventScroll: true });
  }
}

zones.addEventListener("change", () => {
  localStorage.setItem("zone", zones.value);
  useZone(zones.value);
  show(true);
});
signOut.addEventListener("click", () =>
  send("sign-out", { method: "POST" }).then(askToSignIn, (error) => main.prepend(notice("bad", error.message))),
);
addEventListener("access-ended", askToSignIn);
document.addEventListener("visibilitychange", checkAccess);
setInterval(checkAccess, ACCESS_CHECK_MILLIS);
addEventListener("hashchange", () => show());

// A session that has ended is refused even where no token is needed, so its cookie must go.
const first = await fetch(path`status`).catch(() => null);
if (first?.status === 401) await fetch("sign-out", { method: "POST" });
show();
