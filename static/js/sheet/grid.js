// Draws the rows. The row that holds the cursor is never moved or remade: the others move around it.
import { blankRow, GRID, table } from "./columns.js";
import { drawProblems } from "./problems.js";
import { RowView } from "./row.js";
import { onChange, state } from "./store.js";

const views = new Map();
for (const element of document.querySelectorAll("[data-row]")) {
  views.set(element.dataset.row, new RowView(element, element.closest("[data-sheet]").dataset.sheet));
}

export const viewById = (id) => views.get(id);
export const viewOf = (element) => element.closest?.("[data-row]")?.view;
export const isCell = (control) => viewOf(control)?.controls.get(control.name) === control;
export const allViews = () => state.shown.map((row) => views.get(row.id));
export const gridViews = () => state.shown.filter((row) => row.sheet === GRID).map((row) => views.get(row.id));

/** Do something that may remove the row with the cursor. The cursor then goes to the row that takes its place. */
export function keepingCursor(action) {
  const view = viewOf(document.activeElement);
  const index = gridViews().indexOf(view);
  action();
  if (index >= 0 && !view.element.isConnected) (gridViews()[index] ?? gridViews().at(-1)).controls.get("name").focus();
}

function makeView(id) {
  const element = blankRow.cloneNode(true);
  element.dataset.row = id;
  element.id = `row-${id}`;
  table.append(element);
  return new RowView(element, GRID);
}

function putInOrder(elements) {
  const fixed = Math.max(elements.findIndex((element) => element.contains(document.activeElement)), 0);
  for (let n = fixed - 1; n >= 0; n--) if (elements[n].nextElementSibling !== elements[n + 1]) elements[n + 1].before(elements[n]);
  for (let n = fixed + 1; n < elements.length; n++) if (elements[n].previousElementSibling !== elements[n - 1]) elements[n - 1].after(elements[n]);
}

onChange(() => {
  // A reader's page has no blank row to draw a colleague's new row from.
  if (!blankRow) state.shown = state.shown.filter((row) => views.has(row.id));
  const ids = new Set(state.shown.map((row) => row.id));
  for (const [id, view] of views) {
    if (ids.has(id)) continue;
    views.delete(id);
    view.element.remove();
  }
  for (const row of state.shown) if (!views.has(row.id)) views.set(row.id, makeView(row.id));
  putInOrder(gridViews().map((view) => view.element));
  for (const row of state.shown) {
    views.get(row.id).drawCells(row, state.drafts.get(row.id));
    drawProblems(views.get(row.id), row);
  }
});
