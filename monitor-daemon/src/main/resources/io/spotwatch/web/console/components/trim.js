// A template's whole file, with the part that is the ad, and the means to change that part.

import { change, path } from "../lib/api.js";
import { body, card, field, fill, form, h, legend, notice } from "../lib/dom.js";
import { agreedTo } from "./consent.js";
import { player } from "./player.js";

/** onSaved gets the template as it then is. */
export function trimCard(template, editable, onSaved, signal) {
  let { excerpt } = template;
  const bound = (label, name) =>
    field(label, name, template[name], { type: "number", min: 0, step: "any", oninput: redraw });
  const [from, to] = [bound("Begins at (s)", "trimStart"), bound("Ends at (s)", "trimEnd")];
  const [start, end] = [from, to].map((label) => label.querySelector("input"));
  const notes = h("div");
  const audio = player(
    path`templates/${template.id}/master`,
    {
      label: "The ad",
      styleAt: (at) =>
        at >= (start.value || excerpt.fromSeconds) && at <= (end.value || excerpt.toSeconds) ? "aired" : "around",
      onSelect: editable ? select : undefined,
    },
    signal,
  );

  function redraw() {
    audio.querySelector("canvas")?.dispatchEvent(new Event("redraw"));
  }

  function select(first, last) {
    [start.value, end.value] = [first.toFixed(2), last.toFixed(2)];
    redraw();
  }

  function show() {
    start.placeholder = excerpt.fromSeconds.toFixed(2);
    end.placeholder = excerpt.toSeconds.toFixed(2);
    fill(
      notes,
      excerpt.notes.map((note) => notice(excerpt.inDoubt ? "warn" : "plain", note)),
    );
    redraw();
  }

  async function save(values) {
    const intent = { action: "edit", ...values };
    if (!(await agreedTo(path`templates/${template.id}/preview`, intent, `Trim ${template.id}?`, "Trim it"))) return;
    const saved = await change("PATCH", path`templates/${template.id}`, values);
    excerpt = saved.excerpt;
    show();
    onSaved(saved);
    return "Trimmed.";
  }

  const element = form(save, from, to, h("button", null, "Save the trim"));
  for (const control of element.elements) control.disabled = !editable;
  show();
  const hint = editable && h("p.soft", null, "Drag across the waveform to trim. An end left empty is detected.");
  return card("Audio", [audio, body(notes, hint, element)], legend(["aired", "the ad"], ["around", "cut"]));
}
