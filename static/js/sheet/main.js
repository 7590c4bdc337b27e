// A worksheet that saves as it is typed. No formula lives here: every figure comes from the server.
import { holdsTyping } from "./dialog.js";
import { applyKind, button, make } from "./dom.js";
import { addRow, allRows, findRow, gridRows, isCell, rowOf, table, tidy } from "./grid.js";
import "./keys.js";
import "./menu.js";
import "./paste.js";
import { keptRows } from "./row.js";
import { hasUnsaved, inTrouble, isBusy, refresh, save, settled, showStatus } from "./saving.js";

const page = document.getElementById("worksheet");
const editable = Boolean(page.dataset.save);
const cellRow = (control) => (editable && !control.readOnly && isCell(control) ? rowOf(control) : null);

page.addEventListener("input", ({ target }) => {
  const row = cellRow(target);
  if (!row) return;
  if (target.value || target.dataset.inherits) row.own.add(target.name);
  else row.own.delete(target.name);
  row.typing = target.name;
  if (target.name === "kind") applyKind(row.element);
  row.remember();
  tidy();
});

function finishCell({ target, type }) {
  const row = cellRow(target);
  if (!row || (type === "focusout" && !row.typing)) return;
  row.typing = null;
  save(row);
}
page.addEventListener("change", finishCell);
page.addEventListener("focusout", finishCell);

page.addEventListener("change", ({ target }) => {
  if (target.id !== "run") return;
  history.replaceState(null, "", `?run=${target.value}`);
  refresh();
});

// A cell too narrow for its text shows it on hover.
page.addEventListener("mouseover", ({ target }) => {
  if (target.matches(".grid input") && target.scrollWidth > target.clientWidth) target.title = target.value;
});

document.addEventListener("click", ({ target }) => target.matches("[data-dismiss]") && target.closest(".alert").remove());

// Leaving by a link or a button waits for the save that leaving the cell has just started.
function afterSaving(event, again) {
  if (!isBusy() || inTrouble() || event.defaultPrevented) return;
  event.preventDefault();
  settled().then(again);
}
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not([target])");
  if (link && !event.ctrlKey && !event.metaKey) afterSaving(event, () => location.assign(link.href));
});
document.addEventListener("submit", (event) => {
  if (event.target.method !== "dialog") afterSaving(event, () => event.target.requestSubmit(event.submitter));
});
addEventListener("beforeunload", (event) => (hasUnsaved() || holdsTyping()) && event.preventDefault());

/** Each row after the one that it stood under, whichever was typed in last. */
function topDown(rows) {
  const left = new Set(rows);
  const withAbove = (kept) => (left.delete(kept) ? [...withAbove(rows.find((each) => each.id === kept.after)), kept] : []);
  return rows.flatMap(withAbove);
}

/** Put back what was typed here and never saved. What has no place any more is listed instead. */
function restore() {
  const homeless = [];
  for (const kept of topDown(keptRows())) {
    let row = editable ? findRow(kept.sheet, kept.id) : null;
    if (!row && editable && kept.sheet === table?.dataset.sheet && !kept.version) row = addRow(findRow(kept.sheet, kept.after), kept.id);
    if (row) row.restore(kept);
    else homeless.push(kept);
  }
  tidy();
  for (const row of allRows()) if (row.unsaved.length) save(row);
  if (!homeless.length) return;
  const notice = make("div", { className: "alert alert-warning" },
    make("b", {}, "You typed these here, and they were never saved."),
    make("ul", {}, ...homeless.map((kept) => make("li", {}, kept.words))),
    button("Discard them", () => (homeless.forEach((kept) => kept.forget()), notice.remove())));
  page.prepend(notice);
}

restore();
showStatus();
if (location.search.includes("undo=")) history.replaceState(null, "", location.pathname);
const linked = gridRows().find((row) => location.hash === `#${row.element.id}`) ?? (gridRows().length === 1 && gridRows()[0].isNew ? gridRows()[0] : null);
linked?.controls.get("name").focus();
page.dataset.ready = "";
