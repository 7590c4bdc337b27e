// Taking in the rows that the server sends, around the user's unsaved work.
import { GRID } from "./columns.js";
import { ask } from "./network.js";
import { showStatus } from "./notices.js";
import { find, isStored, project, putUnder, rowsAbove } from "./rows.js";
import { changed, finish, focusedRowId, hasUnsavedWork, isUndoOrRedo, state } from "./store.js";

const ANSWERED_AT = "gradeline-answered-at";
const CLOCK_SLACK_MS = 20;

/** A page goes on saving while the next one loads, which may then have been drawn without its last saves. */
export function mayBeOutOfDate() {
  try {
    return Number(sessionStorage.getItem(ANSWERED_AT)) > performance.timeOrigin - CLOCK_SLACK_MS;
  } catch {
    return false;
  }
}

/** The server's answer to a change. Its fields are fixed at the first try, and outlast a reload. */
export async function send(change, fields) {
  change.sent ??= { ...fields, request: change.id };
  changed();
  const answer = await ask(change.sent, showStatus);
  finish(change);
  try {
    sessionStorage.setItem(ANSWERED_AT, Date.now());
  } catch {
    // Storage is off.
  }
  return answer;
}

export function takeAnswer(change, answer) {
  const before = state.rows;
  const isAccepted = Boolean(answer.saved_at);
  // So that unsaved rows stay where they were shown.
  if (isAccepted && ["copy", "move"].includes(change.type)) state.rows = project(state.rows, [], [change]);
  if (answer.state) {
    takeRows(answer.state.sheets, answer.versions);
    redrawRegions(answer.state.regions);
  }
  if (!isAccepted) return;
  state.savedAt = answer.saved_at;
  state.retryAfter = change;
  const { step } = change;
  if (!step || !answer.change || isUndoOrRedo(change)) return;
  if (!step.changeIds.includes(answer.change)) step.changeIds.push(answer.change);
  noteDifference(step, new Set([...Object.keys(answer.versions), change.row]), before);
}

/**
 * `versions` has [before, after] for each row that this page's own request changed, with 0 for no row.
 * Unsaved work follows those changes. Any other change leaves it on the version that it was typed
 * against, so that the server refuses it and the user is asked.
 */
function takeRows(sheets, versions = {}) {
  const old = state.rows;
  const oldById = new Map(old.map((row) => [row.id, row]));
  const fromLine = (sheet) => (line) => {
    const { id, version, typed, parent } = line;
    const [before, after] = versions[id] ?? [];
    let seen = hasUnsavedWork(id) ? oldById.get(id)?.seen : null;
    if (after && (!before || before === seen?.version)) seen = { version: after, typed };
    return { id, sheet, version, typed, parent, line, seen: seen ?? { version, typed } };
  };
  const panels = old.filter((row) => row.sheet !== GRID).map((row) => {
    const line = find(sheets[row.sheet], row.id);
    return line ? fromLine(row.sheet)(line) : row;
  });
  const rows = [...panels, ...(sheets[GRID] ?? []).map(fromLine(GRID))];
  const present = new Set(rows.map((row) => row.id));
  for (const row of old.filter(({ id }) => !present.has(id))) {
    const isInUse = hasUnsavedWork(row.id);
    const hasCursor = row.id === focusedRowId() && !(row.id in versions);
    if (row.isNew && row.isLast && !isInUse) {
      if (hasCursor) rows.push(row);
    } else if (row.isNew || isInUse || hasCursor) {
      const earlier = rowsAbove(old, row).map(({ id }) => id);
      const above = row.isLast ? rows.findLast(({ id }) => earlier.includes(id))?.id : earlier.findLast((id) => find(rows, id));
      putUnder(rows, row.isNew ? row : { ...row, isGone: true }, above);
    }
  }
  state.rows = rows;
}

/** Note in `step` how its rows looked before and after, so that its undo can be shown before it is answered. */
function noteDifference(step, ids, before) {
  const side = (rows, id) => {
    const row = find(rows, id);
    if (!row || row.isNew || row.isGone) return null;
    return { typed: row.typed, parent: row.parent, above: rowsAbove(rows, row).findLast(isStored)?.id };
  };
  for (const id of ids) step.difference[id] = { before: side(before, id), ...step.difference[id], after: side(state.rows, id) };
}

function redrawRegions(regions) {
  for (const [name, html] of Object.entries(regions)) {
    const region = document.querySelector(`[data-region=${name}]`);
    // The notice of a delete is the page's own, since it is shown before the answer comes.
    if (!region || region.lastHtml === html || name === "undo") continue;
    const focusable = () => [...region.querySelectorAll("a, button, select")];
    const focused = focusable().indexOf(document.activeElement);
    region.innerHTML = region.lastHtml = html;
    focusable()[focused]?.focus({ preventScroll: true });
  }
}
