// Moving about a sheet by keyboard, as in a spreadsheet.
import { allViews, gridViews, isCell, viewOf } from "./grid.js";
import { isBlank, missing } from "./rows.js";
import { page, shownRow } from "./store.js";
import * as suggest from "./suggest.js";
import { draftIn, finishCell, revertCell } from "./typing.js";

// At a closed list of choices, a browser would change the choice with each of these.
const CHOICE_KEYS = /^(Arrow(Left|Right)|Home|End|Page(Up|Down))$/;
let clicked = null; // the cell that a click has selected, until a key is pressed or it is left

const reachable = (view) => [...view.controls.values()].filter((control) => !control.disabled && control.offsetParent);

/** Up or down a column of the grid. From a panel, to the next panel or the grid's first row. */
function step(view, key, by) {
  const views = gridViews().includes(view) ? gridViews() : allViews();
  const next = views[views.indexOf(view) + by];
  if (next) (reachable(next).find((control) => control.name === key && view.element.matches("tbody")) ?? reachable(next)[0])?.focus();
}

function enter(view, control, back) {
  finishCell(control);
  const [row, views] = [shownRow(view.id), gridViews()];
  const below = views[views.indexOf(view) + 1];
  if (!views.includes(view)) return;
  if (!isBlank(row) && missing(row).length) view.controls.get(missing(row)[0]).focus();
  // A blank row is typed from its start; in a filled one, Enter stays in its column.
  else step(view, !back && below && shownRow(below.id).isNew ? "name" : control.name, back ? -1 : 1);
}

page.addEventListener("keydown", (event) => {
  clicked = null;
  const control = event.target;
  const view = viewOf(control);
  if (!isCell(control) || event.isComposing) return;
  if (suggest.handleKey(event)) return event.preventDefault();
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (control.matches(".lines") && (draftIn(control)?.isLive ?? true)) return;
  if (event.key === "Enter") {
    enter(view, control, event.shiftKey);
  } else if (event.key === "Escape") {
    revertCell(control);
  } else if (/^Arrow(Up|Down)$/.test(event.key) && !control.matches(".lines")) {
    // At the top or the foot the cursor has nowhere to go, but the cell is finished all the same.
    if (draftIn(control)?.isLive) finishCell(control);
    step(view, control.name, event.key === "ArrowUp" ? -1 : 1);
  } else if (control.tagName === "SELECT" && CHOICE_KEYS.test(event.key)) {
    const cells = reachable(view);
    cells[cells.indexOf(control) + ({ ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0)]?.focus();
  } else {
    return;
  }
  event.preventDefault();
});

// Arriving in a cell selects its text, so that typing replaces it. Only a second click places the cursor.
const selectsAll = (control) => control.matches(".grid :is(input, textarea), input.number");
// Coming back from another window is no arrival: typing goes on where it stopped.
page.addEventListener("focusin", ({ target }) => selectsAll(target) && !draftIn(target)?.isLive && target.select());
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
