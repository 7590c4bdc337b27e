// A row's menu, and what its items do.
import { openDialog } from "./dialog.js";
import { newId, placeBy } from "./dom.js";
import { addRow, findRow, gridRows, rowOf, table, tidy } from "./grid.js";
import { act, settled, showStatus } from "./saving.js";
import { forget } from "./undo.js";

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
  const row = rowOf(button);
  for (const item of menu.querySelectorAll("button")) item.disabled = row.isNew && !row.own.size && item.dataset.do !== "delete";
  menu.hidden = false;
  button.ariaExpanded = "true";
  placeBy(menu, button);
  items()[0]?.focus();
}

async function run(action, row) {
  await settled();
  const index = gridRows().indexOf(row);
  const newRowId = newId();
  const url = menu.querySelector(`[data-do=${action}]`).dataset.url?.replace(ANY_ID, row.id);
  if (row.isNew && action === "delete") {
    row.discard();
  } else if (row.isNew) {
    if (row.missing.length) row.show({}, row.missing);
    return row.controls.get(row.missing[0] ?? "name").focus();
  } else if (action === "survey" || action === "split") {
    return location.assign(url);
  } else if (url) {
    return openDialog(url, row);
  } else if (action === "insert") {
    addRow(row, newRowId);
  } else {
    forget();
    await act(row, action, newRowId);
    if (action === "delete" && !row.element.isConnected) forget({ deleted: true });
  }
  tidy();
  showStatus();
  if (action === "insert" || action === "copy") findRow(row.sheet, newRowId)?.controls.get("name").focus();
  else if (!row.element.isConnected) gridRows()[index]?.controls.get("name").focus();
}

table?.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-menu]");
  if (button) open(button);
  else if (target.closest("[data-do=details]")) run("details", rowOf(target));
  else if (target.closest(".outcome") && !rowOf(target).isNew) run("working", rowOf(target));
});
menu.addEventListener("click", ({ target }) => {
  if (!target.dataset.do) return;
  close();
  opener.focus();
  run(target.dataset.do, rowOf(opener));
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
