// What happens to a save, copy, move or delete when its turn comes.
import { send, takeAnswer } from "./answers.js";
import { ask } from "./network.js";
import { notify, showStatus } from "./notices.js";
import { find, isBlank, missing, placeOf, project, remove, rowsAbove } from "./rows.js";
import { finish, forgetTyping, hasUnsavedWork, state, takeRefused } from "./store.js";

export function add(change) {
  state.rows = project(state.rows, [], [change]);
}

export async function save(change) {
  const row = find(state.rows, change.row);
  if (!row) return;
  const hold = () => Object.keys(change.cells).length && state.refused.push({ ...change, place: null, sent: null, isBegun: false });
  const fields = change.sent ?? (row.isNew ? fieldsToCreate(change) : fieldsToUpdate(change, row));
  if (fields === "wait") return hold();
  if (fields === "nothing") {
    if (takeRefused((each) => each.row === row.id).length && !change.isRetry) state.retryAfter = change;
    if (!state.drafts.has(row.id) && !row.isNew && !state.queue.some((each) => each !== change && each.row === row.id)) row.seen = { version: row.version, typed: row.typed };
    return state.problems.delete(row.id);
  }
  const answer = await send(change, { sheet: row.sheet, id: row.id, version: row.seen.version, batch: change.step?.id ?? "", ...fields });
  if (answer.saved_at) {
    takeRefused((each) => each.row === row.id);
    state.problems.delete(row.id);
    // An unfinished row above this one is no longer at the foot.
    if (row.isNew) for (const each of rowsAbove(state.rows, find(state.rows, row.id))) each.isLast = false;
  } else {
    hold();
    if (answer.stale) state.problems.set(row.id, { conflict: { stale: answer.stale, by: answer.by, deletion: answer.deletion } });
    else state.problems.set(row.id, { errors: answer.errors, missing: answer.missing, needsLook: answer.misplaced });
  }
  takeAnswer(change, answer);
  // A row that was saved and then deleted by a colleague, before the answer was repeated, is not new.
  const after = find(state.rows, row.id);
  if (answer.saved_at && after?.isNew) remove(state.rows, after);
}

const cellFields = (cells) => Object.fromEntries(cells.map(([key, text]) => [`cell.${key}`, text]));

function fieldsToUpdate(change, row) {
  const saves = [...state.refused.filter((each) => each.row === row.id), change];
  const cells = Object.entries(Object.assign({}, ...saves.map((each) => each.cells)));
  const differing = cells.filter(([key, text]) => text !== null && text !== row.typed[key]);
  return differing.length ? cellFields(differing) : "nothing";
}

function fieldsToCreate(change) {
  const rows = project(state.rows, state.refused, [{ ...change, place: null }]);
  const row = find(rows, change.row);
  if (isBlank(row)) return "nothing";
  if (missing(row).length) {
    state.problems.delete(row.id);
    return "wait";
  }
  // The rows around it have changed, and this was typed before the user could see that.
  if (state.problems.get(row.id)?.needsLook && !change.place) return "wait";
  const now = placeOf(rows, row);
  const { after, below, inherited } = change.place ?? now;
  if (find(rows, after)?.isNew) return "wait";
  const isBelowUnsaved = find(rows, below)?.isNew;
  return { after, below: isBelowUnsaved ? now.below : below, ...cellFields(Object.entries({ ...inherited, ...row.entered })) };
}

/** Take an unsaved row off the page. Returns the changes that would put it back. */
export function discard(row) {
  const above = rowsAbove(state.rows, row).at(-1)?.id ?? "";
  remove(state.rows, row);
  return [{ type: "add", row: row.id, above, isLast: row.isLast }, ...forgetTyping(row.id)];
}

/** Copy, move or delete a row. */
export async function act(change) {
  const row = find(state.rows, change.row);
  if (!change.sent && row?.isNew && change.type === "delete") {
    change.step.discarded = { row: row.id, changes: discard(row) };
    state.retryAfter = change;
    return;
  }
  const shownCopy = change.copy && find(project(state.rows, [], [change]), change.copy);
  let refusal = "It is not saved yet.";
  if (change.sent || (row && !row.isNew)) {
    const { copy = "", past = "", direction, type, step } = change;
    const fields = row && { sheet: row.sheet, id: row.id, version: row.seen.version, action: direction ?? type, copy, past, batch: step.id };
    const answer = await send(change, fields);
    // A delete that is being undone has its row back on the page, where it may be typed in.
    if (answer.saved_at && type === "delete" && !step.isUndone) forgetTyping(change.row);
    takeAnswer(change, answer);
    if (answer.saved_at) return;
    refusal = answer.stale ?? Object.values(answer.errors).join(" ");
  }
  // What was typed in a copy that was never made stays on the page.
  if (change.copy && hasUnsavedWork(change.copy)) {
    const typed = (shownCopy ?? find(state.shown, change.copy))?.typed ?? {};
    const index = state.rows.findIndex(({ id }) => id === change.row) + 1 || state.rows.length;
    state.rows.splice(index, 0, { id: change.copy, sheet: change.sheet, typed, parent: "", isGone: true, seen: { version: 1, typed } });
  }
  const lead = { copy: "Not copied.", move: "Not moved.", delete: "Not deleted." }[change.type];
  const stays = find(state.rows, change.row);
  if (stays && !state.refused.some((each) => each.row === change.row)) state.problems.set(change.row, { errors: { "": refusal }, lead });
  notify(stays && state.problems.get(change.row)?.lead ? "" : `${lead} ${refusal}`);
}

export async function redraw(change) {
  const answer = await ask(null, showStatus);
  finish(change);
  takeAnswer(change, answer);
  if (change.mayUnblock) state.retryAfter = change;
}
