// The rows of a page, kept in step with the server without moving the cursor.
import { newId } from "./dom.js";
import { Row, setValue } from "./row.js";

export const table = document.querySelector("table.grid");
const blank = table?.querySelector("template");

for (const element of document.querySelectorAll("[data-row]")) new Row(element, element.closest("[data-sheet]").dataset.sheet);

export const allRows = () => [...document.querySelectorAll("[data-row]")].map((element) => element.row);
export const gridRows = () => allRows().filter((row) => table?.contains(row.element));
export const rowOf = (element) => element.closest?.("[data-row]")?.row;
export const isCell = (control) => rowOf(control)?.controls.get(control.name) === control;
export const findRow = (sheet, id) => allRows().find((row) => row.sheet === sheet && row.id === id);

/** A blank row, below `above` or else at the end. */
export function addRow(above, id = newId()) {
  const element = blank.content.firstElementChild.cloneNode(true);
  element.dataset.row = id;
  element.id = `row-${id}`;
  element.classList.add("new");
  if (above) above.element.after(element);
  else table.append(element);
  return new Row(element, table.dataset.sheet);
}

/** The nearest row above that has been typed in. */
export function rowAbove(row) {
  const rows = gridRows();
  return rows.slice(0, rows.indexOf(row)).findLast((each) => !each.isNew || each.own.size);
}

/** A well's first row is its drop pipe, and the row after that is out of the well. */
function startingRole(role, above) {
  if (above) return role === "well" ? "main" : role;
  return document.querySelector("[data-sheet=source] [name=kind]").value === "well" ? "well" : role;
}

/** Keep one blank row at the end, and start each new row from the row above it. */
export function tidy() {
  if (!blank) return;
  const [last, before] = gridRows().reverse();
  const isBlank = (row) => row?.isNew && !row.own.size;
  if (!isBlank(last)) addRow();
  else if (isBlank(before) && !last.element.contains(document.activeElement)) last.discard();
  for (const row of gridRows().filter((each) => each.isNew)) {
    const above = rowAbove(row);
    for (const [key, control] of row.controls) {
      if (!control.dataset.inherits || row.own.has(key)) continue;
      const start = above ? above.controls.get(control.dataset.inherits).value : row.saved[key];
      setValue(control, key === "role" ? startingRole(start, above) : start);
    }
    row.controls.get("name").placeholder = "New row";
  }
}

/** Draw the server's answer. `saved` is the row and cells that it has just accepted, if any. */
export function redraw(state, saved) {
  for (const [sheet, lines] of Object.entries(state.sheets)) {
    const rows = new Map(allRows().filter((row) => row.sheet === sheet).map((row) => [row.id, row]));
    const isGrid = sheet === table?.dataset.sheet;
    let above = null;
    for (const line of lines) {
      let row = rows.get(line.id);
      if (!row && !(isGrid && blank)) continue;
      row ??= addRow(above, line.id);
      if (isGrid) keepBelow(row, above);
      row.adopt(line, saved?.row === row ? saved.cells : null);
      rows.delete(line.id);
      above = row;
    }
    for (const row of rows.values()) if (isGrid && !row.isNew && !row.unsaved.length) row.element.remove();
  }
  for (const [name, html] of Object.entries(state.regions)) redrawRegion(document.querySelector(`[data-region=${name}]`), html);
  tidy();
}

function keepBelow(row, above) {
  let before = row.element.previousElementSibling;
  while (before?.row?.isNew && before.row !== above) before = before.previousElementSibling;
  if (before?.row === (above ?? undefined)) return;
  const focused = document.activeElement;
  (above?.element ?? table.tHead).after(row.element);
  focused.focus({ preventScroll: true });
}

function redrawRegion(region, html) {
  if (!region || region.lastHtml === html) return;
  const focusable = () => [...region.querySelectorAll("a, button, select")];
  const focused = focusable().indexOf(document.activeElement);
  region.innerHTML = region.lastHtml = html;
  focusable()[focused]?.focus({ preventScroll: true });
}
