// A row's menu, and what its items do.
import { table } from "./columns.js";
import { openDialog } from "./dialog.js";
import { newId, placeBy } from "./dom.js";
import { keepingCursor, viewById, viewOf } from "./grid.js";
import { notify } from "./notices.js";
import { isBlank, isStored, missing, rowsAbove, rowsBelow } from "./rows.js";
import { beginStep, changed, enqueue, shownRow, state } from "./store.js";
import { undoStep } from "./undo.js";

const ANY_ID = "00000000-0000-0000-0000-000000000000";
const menu = document.getElementById("row-menu");
const items = () => [...menu.querySelectorAll("button:not(:disabled)")];
document.querySelector("main").append(menu);
let opener = null;

function close() {
  menu.hidden = true;
  if (opener) opener.ariaExpanded = "false";
}

function open(button) {
  opener = button;
  const row = shownRow(viewOf(button).id);
  for (const item of menu.querySelectorAll("button")) item.disabled = (isBlank(row) || Boolean(row.isGone)) && item.dataset.do !== "delete";
  menu.hidden = false;
  button.ariaExpanded = "true";
  placeBy(menu, button);
  items()[0]?.focus();
}

/** Each of these shows at once, and is sent in its turn. */
const ACTIONS = {
  insert(row) {
    const id = newId();
    enqueue({ type: "add", row: id, above: row.id, step: beginStep() });
    return id;
  },
  copy(row) {
    const id = newId();
    enqueue({ type: "copy", row: row.id, sheet: row.sheet, copy: id, step: beginStep() });
    return id;
  },
  up: (row) => move(row, "up", rowsAbove(state.shown, row).findLast(isStored)),
  down: (row) => move(row, "down", rowsBelow(state.shown, row).find(isStored)),
  delete(row) {
    if (row.id === state.blankId) return;
    const step = beginStep();
    state.drafts.delete(row.id);
    enqueue({ type: "delete", row: row.id, step });
    if (!isBlank(row)) notify(`Deleted ${row.typed.name ? `“${row.typed.name}”` : "a row"}.`, () => undoStep(step));
  },
};

function move(row, direction, past) {
  if (past) enqueue({ type: "move", row: row.id, direction, past: past.id, step: beginStep({ moved: row.id }) });
}

function run(action, view) {
  const row = shownRow(view.id);
  const url = menu.querySelector(`[data-do=${action}]`).dataset.url?.replace(ANY_ID, view.id);
  if (!row) return;
  if (row.isNew && action !== "delete") return view.controls.get(missing(row)[0] ?? "name").focus();
  if (url) return openDialog(url, { rowId: row.id, isOwnPage: action === "survey" || action === "split" });
  if (state.problems.get(row.id)?.lead) state.problems.delete(row.id);
  const added = ACTIONS[action](row);
  keepingCursor(changed);
  viewById(added)?.controls.get("name").focus();
}

table?.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-menu]");
  if (button) open(button);
  else if (target.closest("[data-do=details]")) run("details", viewOf(target));
  else if (target.closest(".outcome") && !shownRow(viewOf(target).id).isNew) run("working", viewOf(target));
});
menu.addEventListener("click", ({ target }) => {
  if (!target.dataset.do) return;
  close();
  opener.focus();
  run(target.dataset.do, viewOf(opener));
});
menu.addEventListener("keydown", (event) => {
  const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (by) items().at((items().indexOf(event.target) + by) % items().length).focus();
  else if (event.key === "Escape" || event.key === "Tab") opener.focus();
  else return;
  event.preventDefault();
});
// Safari does not focus a button that is clicked, which would close the menu under the pointer.
menu.addEventListener("mousedown", (event) => event.preventDefault());
menu.addEventListener("focusout", (event) => menu.contains(event.relatedTarget) || close());
