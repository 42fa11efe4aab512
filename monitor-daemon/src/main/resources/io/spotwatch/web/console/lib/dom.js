// Builds the page. Text is only ever added as text, so no name or title can become markup.

/** An element: h("a.button", {href}, "Open"). */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

/** Replaces an element's content, leaving out what is null or false. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}

/** A link to a page of the console. */
export function link(page, id, ...children) {
  return h("a", { href: `#/${page}/${encodeURIComponent(id)}` }, ...children);
}

export function heading(title, beside, ...actions) {
  document.title = `${title} · Spotwatch`;
  return h("div.heading", null, h("h1", null, title), beside, h("div.actions", null, actions));
}

export function card(title, content, ...extras) {
  return h("section.card", null, title && h("header", null, h("h2", null, title), extras), content);
}

export const body = (...children) => h("div.body", null, children);
export const soft = (...children) => h("span.soft", null, children);
export const empty = (...children) => h("p.empty", null, children);
export const badge = (tone, text) => h(`span.badge.${tone}`, null, text);
export const notice = (tone, ...children) =>
  h(`p.notice.${tone}`, { role: tone === "bad" ? "alert" : "status" }, children);
export const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function figures(...pairs) {
  return h(
    "div.figures",
    null,
    pairs.map(([label, value]) => h("div.card", null, soft(label), h("b", null, value))),
  );
}

export function meter(share) {
  return h(
    "span.meter",
    { "aria-hidden": "true" },
    h("i", { style: { width: `${100 * Math.max(0, Math.min(1, share))}%` } }),
  );
}

export function legend(...entries) {
  return h(
    "span.legend",
    null,
    entries.map(([style, label]) => h("span", null, h(`i.${style}`), label)),
  );
}

export function facts(...pairs) {
  return h(
    "dl",
    null,
    pairs.filter(([, value]) => value).map(([term, value]) => [h("dt", null, term), h("dd", null, value)]),
  );
}

/** A column is [title, cell, classes]; ".wide" hides it on a phone and ".number" aligns it right. */
export function table(columns, rows, whenEmpty) {
  if (rows.length === 0) return empty(whenEmpty);
  const head = h(
    "tr",
    null,
    columns.map(([title, , classes = ""]) => h(`th${classes}`, { scope: "col" }, title)),
  );
  const lines = rows.map((row) =>
    h(
      "tr",
      null,
      columns.map(([, cell, classes = ""]) => h(`td${classes}`, null, cell(row))),
    ),
  );
  return h("div.scroll", null, h("table", null, h("thead", null, head), h("tbody", null, lines)));
}

export function field(label, name, value, attributes = {}) {
  return h("label", null, label, h("input", { name, value: value ?? "", autocomplete: "off", ...attributes }));
}

/** Options are values, or [value, label] pairs. */
export function choice(label, name, value, options) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  if (value && !pairs.some(([known]) => known === value)) pairs.push([value, value]);
  return h(
    "label",
    null,
    label,
    h(
      "select",
      { name },
      pairs.map(([known, text]) => h("option", { value: known, selected: known === value }, text)),
    ),
  );
}

/** The daemon names a field as the API does, such as activeTo. What it quotes is the user's own text. */
export function withLabels(message, formElement) {
  return message.replace(/"[^"]*"|\b[a-z]+[A-Z][a-zA-Z]*\b/g, (word) => {
    const label = [...formElement.elements].find(({ name }) => name.split("-")[0] === word)?.labels[0];
    return label ? `“${label.firstChild.textContent}”` : word;
  });
}

/** A form that passes its values to an action, and shows what the action returns or throws. */
export function form(action, ...children) {
  const outcome = h("div", { style: { display: "contents" } });
  const element = h("form", null, children, outcome);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    // A second click must not do it twice.
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    fill(outcome);
    try {
      const said = await action(Object.fromEntries(new FormData(element, event.submitter)));
      fill(outcome, said && notice("good", said));
    } catch (error) {
      fill(outcome, notice("bad", withLabels(error.message, element)));
    } finally {
      element.ariaBusy = null;
    }
  });
  return element;
}

/** A place to drop files on, with a button for those who would rather choose them. */
export function dropZone(text, label, multiple, take) {
  const input = h("input", { type: "file", multiple, hidden: true });
  const zone = h("div.drop", null, text, h("button", { type: "button", onclick: () => input.click() }, label), input);
  input.addEventListener("change", async () => {
    try {
      await take([...input.files]);
    } finally {
      input.value = "";
    }
  });
  for (const name of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(name, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") take([...event.dataTransfer.files]);
    });
  }
  return zone;
}

/** An element that shows what a promise gives, once it does. */
export function later(promise, waiting = "Loading…") {
  const element = h("div", null, empty(waiting));
  promise.then(
    (content) => fill(element, content),
    (error) => fill(element, body(notice("bad", error.message))),
  );
  return element;
}

/** Binds keys, as {key: [label, action]}, until the page is left, and returns their list. Escape leaves a field. */
export function shortcuts(keys, signal) {
  function press(event) {
    if (event.target.matches("input, select, textarea")) {
      if (event.key === "Escape") event.target.blur();
    } else if (Object.hasOwn(keys, event.key) && !event.repeat && !event.metaKey && event.ctrlKey === event.altKey) {
      // Control and Alt together are AltGr, which many keyboards need for brackets.
      event.preventDefault();
      keys[event.key][1]();
    }
  }
  addEventListener("keydown", press, { signal });
  return h(
    "span.legend.wide",
    null,
    Object.entries(keys).map(([key, [label]]) => h("span", null, h("kbd", null, key), " ", label)),
  );
}

/** What an input whose "list" is this id offers. */
export const suggestions = (id, values) =>
  h(
    "datalist",
    { id },
    [...new Set(values)].map((value) => h("option", { value })),
  );
