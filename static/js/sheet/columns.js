// The grid's typed columns, read from its blank row.

export const table = document.querySelector("table.grid");
export const blankRow = table?.querySelector("template")?.content.firstElementChild;
export const GRID = table?.dataset.sheet;

export const controlsOf = (element) => [...element.querySelectorAll("input, select, textarea")];

/** The text that the server drew a cell with. */
export function initialValue(control) {
  if (control.tagName !== "SELECT") return control.defaultValue;
  return (control.querySelector("[selected]") ?? control.options[0]).value;
}

export const COLUMNS = (blankRow ? controlsOf(blankRow) : []).map((control) => ({
  key: control.name,
  start: initialValue(control),
  first: control.dataset.first,
  inherits: control.dataset.inherits,
  kinds: control.dataset.kinds?.split(" "),
  required: control.hasAttribute("aria-required"),
}));
