// All that the page knows. What it shows is always the server's rows with the user's unsaved work laid over them.
import { blankRow, controlsOf, GRID, initialValue } from "./columns.js";
import { newId } from "./dom.js";
import { find, isBlank, missing, placeOf, project } from "./rows.js";

export const page = document.getElementById("worksheet");
export const editable = Boolean(page.dataset.save);

function readRow(element) {
  const typed = Object.fromEntries(controlsOf(element).map((control) => [control.name, initialValue(control)]));
  const { row: id, version, parent = "" } = element.dataset;
  const seen = { version: Number(version), typed };
  return { id, sheet: element.closest("[data-sheet]").dataset.sheet, version: seen.version, typed, parent, seen };
}

export const state = {
  // The server's rows, and the places of new ones. A row's `seen` is the version that its unsaved work was typed against.
  rows: [...document.querySelectorAll("[data-row]")].map(readRow),
  queue: [], // changes, in the order in which they were made and will be sent
  refused: [], // saves that could not be made, whose cells go with the row's next save
  drafts: new Map(), // by row id, then by cell: { text, isLive }. Half-typed text, which is never sent
  problems: new Map(), // by row id: { errors, missing }, { conflict }, or with `needsLook`
  done: [], // the steps that Ctrl+Z takes back, oldest first
  undone: [],
  question: null, // about an undo that would overwrite someone's work
  declined: [], // the ids of the server's changes that the user chose not to take back
  retryAfter: null, // a change that may have cleared the way for refused saves
  savedAt: "",
  remark: "", // stands in for the time of the last save, until the next step
  shown: [],
  blankId: newId(), // the blank row at the foot, which joins the others when it is typed in
};

const listeners = [];
export const onChange = (listener) => listeners.push(listener);

export const focusedRowId = () => document.activeElement.closest("[data-row]")?.dataset.row;
export const shownRow = (id) => find(state.shown, id);
export const isUndoOrRedo = (change) => change.type === "undo" || change.type === "redo";

/** Whether a row has work that depends on the version that the user saw. */
export function hasUnsavedWork(id) {
  return state.drafts.has(id) || [...state.refused, ...state.queue].some((change) => change.row === id && change.type !== "move");
}

function projectAll() {
  const stands = (change) => isUndoOrRedo(change) || !change.step?.isUndone;
  const foot = blankRow ? [{ type: "add", row: state.blankId, isLast: true }] : [];
  const rows = project(state.rows, state.refused.filter(stands), [...state.queue.filter(stands), ...foot]);
  const last = rows.at(-2);
  if (blankRow && last?.sheet === GRID && isBlank(last) && !state.drafts.has(last.id) && focusedRowId() !== state.blankId) rows.pop();
  return rows;
}

/** Call after any change to `state`. */
export function changed() {
  state.shown = projectAll();
  for (const listener of listeners) listener();
}

/** One thing that the user did, which Ctrl+Z takes back whole. Its id is the batch of the server's record. */
export function makeStep(more = {}) {
  return { id: newId(), changeIds: [], adds: [], difference: {}, setAside: [], ...more };
}

export function beginStep(more) {
  state.done.push(makeStep(more));
  state.undone = [];
  state.question = null;
  state.remark = "";
  return state.done.at(-1);
}

/** Give the blank row at the foot a place among the others, if `id` is that row. */
export function claimRow(id, step) {
  if (id !== state.blankId) return;
  state.blankId = newId();
  enqueue({ type: "add", row: id, isLast: true, step });
}

/** Put a change at the end of the queue. Call `changed` afterwards. */
export function enqueue(fields) {
  const change = { ...fields, id: newId(), place: null, sent: null };
  state.queue.push(change);
  if (change.type === "add") change.step?.adds.push(change.row);
  if (change.type !== "save") return;
  const rows = projectAll();
  const row = find(rows, change.row);
  if (row?.isNew && !isBlank(row) && !missing(row).length) {
    change.place = placeOf(rows, row);
    change.step?.adds.push(row.id);
  }
}

export function finish(change) {
  state.queue = state.queue.filter((each) => each !== change);
}

export function dropDraft(id, key) {
  const drafts = state.drafts.get(id);
  const existed = drafts?.delete(key);
  if (!drafts?.size) state.drafts.delete(id);
  return existed;
}

export function setDraft(id, key, draft) {
  state.drafts.set(id, (state.drafts.get(id) ?? new Map()).set(key, draft));
}

/** Take out of the refused saves those that `matches` picks, and return them. */
export function takeRefused(matches) {
  const taken = state.refused.filter(matches);
  state.refused = state.refused.filter((change) => !taken.includes(change));
  return taken;
}

/** Drop a row's refused and half-typed text, and what was said about it. */
export function forgetTyping(id) {
  state.drafts.delete(id);
  state.problems.delete(id);
  return takeRefused((change) => change.row === id);
}
