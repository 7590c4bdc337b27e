// Moving about a sheet by keyboard, as in a spreadsheet.
import { announce } from "./dom.js";
import { gridRows, isCell, rowOf, tidy } from "./grid.js";
import * as suggest from "./suggest.js";

const page = document.getElementById("worksheet");
let clicked = null; // the cell that a click has selected, until a key is pressed or it is left

function step(row, key, by) {
  const rows = gridRows();
  const next = rows.includes(row) ? rows[rows.indexOf(row) + by] : null;
  const control = next?.controls.get(key);
  (control && !control.disabled ? control : next?.controls.get("name"))?.focus();
}

function enter(row, control, back) {
  announce(control, "change");
  tidy();
  const rows = gridRows();
  if (row.own.size && row.missing.length) row.controls.get(row.missing[0]).focus();
  // A blank row is typed from its start; in a filled one, Enter stays in its column.
  else step(row, !back && rows[rows.indexOf(row) + 1]?.isNew ? "name" : control.name, back ? -1 : 1);
}

page.addEventListener("keydown", (event) => {
  clicked = null;
  const control = event.target;
  const row = rowOf(control);
  if (!isCell(control) || event.isComposing) return;
  if (suggest.handleKey(event)) return event.preventDefault();
  if (event.altKey || event.ctrlKey || event.metaKey || control.matches(".lines")) return;
  if (event.key === "Enter") {
    enter(row, control, event.shiftKey);
  } else if (event.key === "Escape" && !control.readOnly) {
    control.value = row.saved[control.name];
    announce(control, "input");
    row.own.delete(control.name);
    row.remember();
    tidy();
    announce(control, "change");
  } else if (/^Arrow(Up|Down)$/.test(event.key) && control.tagName !== "SELECT") {
    step(row, control.name, event.key === "ArrowUp" ? -1 : 1);
  } else {
    return;
  }
  event.preventDefault();
});

// Arriving in a cell selects its text, so that typing replaces it. Only a second click places the cursor.
const selectsAll = (control) => control.matches(".grid :is(input, textarea), input.number");
page.addEventListener("focusin", ({ target }) => selectsAll(target) && target.select());
page.addEventListener("focusout", () => (clicked = null));
page.addEventListener("mousedown", (event) => {
  const cell = event.target;
  if (event.button || !selectsAll(cell) || cell === clicked) return;
  const isBeingEdited = cell === document.activeElement && cell.selectionEnd - cell.selectionStart < cell.value.length;
  if (isBeingEdited) return;
  event.preventDefault();
  cell.focus();
  cell.select();
  clicked = cell;
});
