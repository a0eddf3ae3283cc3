// Shows what went wrong, and where. Whatever came from a file or from the service is set as text, never as markup.

import * as editor from "./editor.js";
import { placeOf } from "./places.js";
import { FIELDS } from "./settings.js";

const panel = document.getElementById("problem");
const MOST_FAULTS = 50;
const CONTEXT = 35;

export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

export function clearProblem() {
  panel.hidden = true;
  document.getElementById("faults").replaceChildren();
  editor.unmark();
  for (const field of document.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
}

export function showProblem({ title, message, status, faults = [] }, takeFocus = true) {
  clearProblem();
  const shown = faults.slice(0, MOST_FAULTS).map((fault) => ({ ...fault, ...locate(fault) }));
  const items = faults.length ? shown.map(describe) : [element("li", message)];
  if (faults.length > MOST_FAULTS) items.push(element("li", `And ${faults.length - MOST_FAULTS} more.`));
  const things = faults.length === 1 ? "One thing" : `${faults.length} things`;
  document.getElementById("problem-title").textContent = faults.length ? `${things} to mend` : (title ?? "Error");
  document.getElementById("faults").replaceChildren(...items);
  panel.hidden = false;
  if (status === 401) {
    document.getElementById("access").open = true;
    items[0].textContent = "This service needs a valid API key. Enter it under Settings, and press Analyse.";
    shown.push({ field: document.getElementById("key") });
  }
  for (const { field } of shown) field?.setAttribute("aria-invalid", "true");
  const first = shown.find(({ field, place }) => field ?? place);
  if (takeFocus) panel.scrollIntoView({ block: "nearest" });
  if (first?.place) editor.point(first.place, takeFocus);
  else if (takeFocus) first?.field.focus();
}

function locate(fault) {
  const field = FIELDS.get(fault.pointer);
  // A value that the file gives is mended in the file. One that it lacks is given in its field.
  return field && (field.value || !field.placeholder) ? { field } : { place: placeOf(fault, editor.text()) };
}

function describe({ pointer, message, field, place }) {
  if (!field && !place) return element("li", pointer ? `${pointer}: ${message}` : message);
  const link = element("button", field ? field.labels[0].textContent.trim() : `Line ${editor.lineAt(place.start)}`);
  link.type = "button";
  link.addEventListener("click", () => {
    // Mending an earlier fault moves this one, so it is looked for afresh.
    if (field) field.focus();
    else editor.point(placeOf({ pointer, message }, editor.text()) ?? place, true);
  });
  return element("li", link, message, place ? quote(place) : "");
}

function quote({ start, end }) {
  const text = editor.text();
  let before = text.slice(0, start).split("\n").at(-1).trimStart();
  let after = text.slice(end).split("\n", 1)[0];
  if (before.length > CONTEXT) before = `…${before.slice(-CONTEXT)}`;
  if (after.length > CONTEXT) after = `${after.slice(0, CONTEXT)}…`;
  return element("pre", before, element("mark", text.slice(start, Math.min(end, start + 200)) || " "), after);
}
