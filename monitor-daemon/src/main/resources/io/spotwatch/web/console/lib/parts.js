// @ts-check
// Parts of a page that are drawn again after a change, while the rest stays as it is.

import { body, fill, form, h } from "./dom.js";

const CONTROLS = "a[href], button, input, select, textarea";

/** @typedef {() => Promise<void>} Update */

/** @param {Element} control */
const nameOf = (control) =>
  control.ariaLabel ??
  control.getAttribute("href") ??
  `${control.getAttribute("name")} ${control.matches("button") && control.textContent}`;

/** @param {Element} control */
function wasChanged(control) {
  if (control instanceof HTMLSelectElement)
    return !control.selectedOptions[0]?.defaultSelected && control.selectedIndex > 0;
  return control instanceof HTMLInputElement && control.type !== "file" && control.value !== control.defaultValue;
}

/**
 * Replaces an element's content. The focus goes to the same control, or to the one in its place.
 * @param {Element} element
 * @param {unknown} content
 * @param {boolean} keepsTyping whether what was typed into the old content is put into the new
 */
export function refill(element, content, keepsTyping) {
  const controls = () => /** @type {HTMLInputElement[]} */ ([...element.querySelectorAll(CONTROLS)]);
  const before = controls();
  const focused = before.findIndex((control) => control === document.activeElement);
  fill(element, content);
  const after = controls();
  /** @param {HTMLInputElement} old */
  function successor(old) {
    const alike = (/** @type {HTMLInputElement[]} */ all) => all.filter((control) => nameOf(control) === nameOf(old));
    return alike(after)[alike(before).indexOf(old)];
  }
  for (const old of keepsTyping ? before.filter(wasChanged) : [])
    Object.assign(successor(old) ?? {}, { value: old.value });
  if (focused >= 0) (successor(before[focused]) ?? after[focused] ?? after.at(-1))?.focus({ preventScroll: true });
}

/**
 * Resolves once it is drawn for the first time.
 * @param {(update: Update) => Promise<unknown>} draw
 * @returns {Promise<{element: HTMLElement, update: Update}>}
 */
export async function part(draw) {
  const element = h("div.part");
  /** @type {Promise<unknown>} */
  let latest;
  async function update() {
    const turn = (latest = draw(update));
    const content = await turn;
    if (turn === latest) refill(element, content, true);
  }
  await update();
  return { element, update };
}

/**
 * A list that grows by a button. An update loads again as many pages as it had.
 * @template T
 * @param {(cursor?: string) => Promise<{items: T[], next: string | null}>} load
 * @param {(items: T[]) => unknown} render
 */
export function pagedList(load, render) {
  let pages = 1;
  return part(async (update) => {
    const { items, ...first } = await load();
    let next = first.next;
    for (let loaded = 1; next && loaded < pages; loaded++) {
      const page = await load(next);
      items.push(...page.items);
      next = page.next;
    }
    function more() {
      pages++;
      return update();
    }
    return [render(items), next && body(form(more, h("button", null, "Show older")))];
  });
}
