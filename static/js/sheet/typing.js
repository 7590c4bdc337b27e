// Text in a cell is a draft until the user finishes it, by Enter or by moving on within the page.
import { applyKind } from "./dom.js";
import { isCell, viewOf } from "./grid.js";
import { keep } from "./keeping.js";
import { find, remove } from "./rows.js";
import { beginStep, changed, claimRow, dropDraft, editable, enqueue, hasUnsavedWork, page, setDraft, shownRow, state } from "./store.js";

let isSpelling = false; // letters are being typed at a list of choices, which passes through other choices

export const isOpenCell = (control) => editable && isCell(control) && !control.readOnly;
export const draftIn = (control) => state.drafts.get(viewOf(control)?.id)?.get(control.name);

/** Queue a cell's draft for saving. With no draft, a row that was refused is tried again. */
export function finishCell(control) {
  if (!isOpenCell(control)) return;
  const view = viewOf(control);
  const row = shownRow(view.id);
  const draft = draftIn(control);
  const cells = draft && (row.isNew || draft.text !== row.typed[control.name]) ? { [control.name]: draft.text } : {};
  if ("kind" in cells) {
    // The cells that this kind brings back still hold what they had.
    for (const [key, each] of view.controls) if (each.dataset.kinds && !each.disabled && each.value && !row.typed[key] && !draftIn(each)) cells[key] = each.value;
  }
  const problem = state.problems.get(row.id);
  const isRefused = problem && !problem.conflict && state.refused.some((change) => change.row === row.id);
  if (Object.keys(cells).length || isRefused) enqueue({ type: "save", row: row.id, cells, step: beginStep({ cell: [row.id, control.name] }) });
  dropDraft(row.id, control.name);
  if (problem?.lead) state.problems.delete(row.id);
  catchUp(row.id);
  changed();
}

/** Esc: drop the cell's draft, or else its text that could not be saved. */
export function revertCell(control) {
  if (!isOpenCell(control)) return;
  const row = shownRow(viewOf(control).id);
  const holds = (change) => change.row === row.id && control.name in (change.cells ?? {});
  const isRefused = row.isNew ? control.name in row.entered : state.refused.some(holds) && !state.queue.some(holds);
  if (!dropDraft(row.id, control.name) && isRefused) enqueue({ type: "save", row: row.id, cells: { [control.name]: null }, step: beginStep() });
  if (state.problems.get(row.id)?.lead) state.problems.delete(row.id);
  catchUp(row.id);
  changed();
  control.select?.();
}

/** With no unsaved work left in a row, the user's next change is made against what the row now shows. */
export function catchUp(id) {
  const row = find(state.rows, id);
  if (row && !row.isNew && !hasUnsavedWork(id)) row.seen = { version: row.version ?? row.seen.version, typed: row.typed };
}

page.addEventListener("input", ({ target }) => {
  if (!isOpenCell(target)) return;
  const { id, element } = viewOf(target);
  const isFirst = !draftIn(target)?.isLive;
  claimRow(id);
  setDraft(id, target.name, { text: target.value, isLive: true });
  if (target.name === "kind") applyKind(element);
  if (isFirst) changed();
  else keep();
});

page.addEventListener("keydown", (event) => (isSpelling = event.key?.length === 1 && event.key !== " " ? true : isSpelling && event.key === " "), true);
page.addEventListener("pointerdown", () => (isSpelling = false));
page.addEventListener("keyup", () => (isSpelling = false));

// A browser's own "change" also comes when the window is left, so only a choice from a list is taken from it.
page.addEventListener("change", ({ target, detail }) => {
  if (detail === "picked" || (target.tagName === "SELECT" && !isSpelling)) finishCell(target);
});

page.addEventListener("focusout", ({ target, relatedTarget }) => {
  const isWindowLeft = document.activeElement === target;
  if (isWindowLeft || !isOpenCell(target) || relatedTarget?.closest("#typed-pipe")) return;
  // A row that is being taken off the page loses the cursor too, which finishes nothing.
  const row = shownRow(viewOf(target).id);
  if (row && draftIn(target)?.isLive) finishCell(target);
  else if (row?.isGone && !hasUnsavedWork(row.id) && !viewOf(target).element.contains(relatedTarget)) {
    remove(state.rows, find(state.rows, row.id));
    setTimeout(changed);
  }
});
