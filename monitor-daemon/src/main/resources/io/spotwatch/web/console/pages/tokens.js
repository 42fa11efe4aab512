// @ts-check
// Who may use the console and the API.

import { change, get, getAll, path, send } from "../lib/api.js";
import { body, card, choice, field, fill, form, h, heading, notice, soft, suggestions, table } from "../lib/dom.js";
import { refill } from "../lib/parts.js";
import { signIn } from "../lib/session.js";
import { dateTime } from "../lib/time.js";

/** @typedef {{name: string, role: string, advertisers: string[], addedAt: string, token?: string}} Token */

const ROLES = [
  ["viewer", "Viewer: reads"],
  ["operator", "Operator: also ads, orders, review"],
  ["admin", "Admin: also stations, tokens"],
];

/** @param {Token} made */
function shownOnce({ name, token }) {
  const text = h("input.long", { value: token, readonly: true, "aria-label": `The token of ${name}` });
  text.addEventListener("focus", () => text.select());
  return [notice("good", `Copy the token of ${name} now. It cannot be shown again.`), h("div.secret", null, text)];
}

/** @param {{status: {signedIn: boolean}}} page */
export async function tokensPage({ status }) {
  const [list, made] = [h("div"), h("div", { "aria-live": "polite" })];
  let isSignedIn = status.signedIn;

  /** @param {Token} token */
  function removal({ name }) {
    async function remove() {
      if (!confirm(`Remove the token of ${name}? Whoever uses it loses access at once.`)) return;
      await send(path`tokens/${name}`, { method: "DELETE" });
      fill(made);
      await showList();
    }
    return form(remove, h("button.small.danger", { "aria-label": `Remove ${name}` }, "Remove"));
  }

  async function showList() {
    const { items } = await get(path`tokens`);
    /** @type {[string, (token: Token) => unknown, string?][]} */
    const columns = [
      ["Name", (token) => token.name, ".wrap"],
      ["Role", (token) => token.role],
      ["Sees", (token) => token.advertisers.join("; ") || soft("all"), ".wrap"],
      ["Added", (token) => soft(dateTime(token.addedAt)), ".wide"],
      ["Change", removal],
    ];
    refill(list, table(columns, items, "No named tokens yet. Once there is one, everyone must sign in."), false);
  }

  /** @param {Record<string, string>} values */
  async function add({ name, role, advertisers }) {
    const limits = advertisers.split(";").filter((advertiser) => advertiser.trim());
    const token = await change("POST", path`tokens`, { name, role, advertisers: limits });
    fill(made, body(shownOnce(token)));
    // The first token ends the access that needed none.
    if (!isSignedIn && role === "admin") await signIn(token.token);
    isSignedIn ||= role === "admin";
    adding.reset();
    await showList();
  }

  const [templates] = await Promise.all([getAll(path`templates`), showList()]);
  /** @type {{metadata: Record<string, string>}[]} */
  const ads = templates.items;
  const adding = form(
    add,
    field("Name", "name", "", { required: true, placeholder: "Whose it is" }),
    choice("Role", "role", "viewer", ROLES),
    field("Only these advertisers", "advertisers", "", { list: "advertisers", placeholder: "For a client: A; B" }),
    suggestions("advertisers", ads.map((ad) => ad.metadata.advertiser).filter(Boolean)),
    h("button.primary", null, "Add"),
  );
  return [heading("Tokens"), card("Add a token", [body(adding), made]), card(null, list)];
}
