// What is said under a row that is not saved, and the choices that a conflict offers.
import { button, make } from "./dom.js";
import { find, isBlank, missing, remove, rowAbove } from "./rows.js";
import { beginStep, changed, enqueue, forgetTyping, state } from "./store.js";

const remark = (text) => make("p", { className: "muted" }, text);

export function drawProblems(view, row) {
  const problem = state.problems.get(row.id) ?? {};
  const labels = (keys) => keys.map((key) => view.label(key)).join(", ");
  const retyped = state.queue.filter((change) => change.row === row.id).flatMap((change) => Object.keys(change.cells ?? {}));
  const errors = Object.entries(problem.errors ?? {}).filter(([key]) => !retyped.includes(key));
  const isBegun = row.isNew && !isBlank(row);
  const needed = [...new Set([...(isBegun ? missing(row) : []), ...(problem.missing ?? []).filter((key) => !retyped.includes(key))])];
  const left = [...(state.drafts.get(row.id) ?? [])].filter(([, draft]) => !draft.isLive).map(([key]) => key);

  const lines = errors.map(([key, message]) =>
    make("p", { className: "error", role: "alert" }, make("b", {}, `${problem.lead ?? "Not saved."} ${key ? `${view.label(key)}: ` : ""}`), message));
  if (needed.length) lines.push(remark(`Not saved yet. It needs: ${labels(needed)}.`));
  else if (isBegun && rowAbove(state.shown, row)?.isNew) lines.push(remark("Not saved yet. It waits for the row above."));
  if (left.length) lines.push(remark(`Not saved yet. Left half typed: ${labels(left)}. In the cell, press Enter to save it or Esc to drop it.`));
  const isRestoring = state.queue.some((change) => change.type === "restore" && change.row === row.id);
  if (isRestoring) lines.push(remark("Putting it back…"));
  else if (problem.conflict) lines.push(row.isGone ? deletedConflict(row, problem.conflict) : changedConflict(view, row, problem.conflict));
  else if (row.isGone) lines.push(remark("Someone has deleted this row."));
  view.drawProblems(errors.map(([key]) => key), [...needed, ...left], lines);
}

/** A button that settles a conflict, and hands the cursor back to the row. */
function choice(label, id, settle) {
  return button(label, () => {
    const element = document.querySelector(`[data-row="${id}"]`);
    const key = Object.keys(state.refused.findLast((change) => change.row === id)?.cells ?? {})[0];
    settle();
    changed();
    if (element.isConnected) element.view.controls.get(key)?.focus();
  });
}

function conflictBox(words, ...parts) {
  return make("div", { className: "alert alert-warning conflict", role: "alert" }, make("p", {}, make("b", {}, "Not saved. "), words), ...parts);
}

/** Drop all that was typed in a row, including what waits to be sent. */
function abandon(id) {
  forgetTyping(id);
  state.queue = state.queue.filter((change) => change.row !== id || change.type !== "save" || change.isBegun);
}

function changedConflict(view, row, { by }) {
  const theirs = row.storedText;
  const keys = [...view.controls.keys()].filter((key) => !view.controls.get(key).disabled
    && (key in row.entered ? row.entered[key] !== theirs[key] : key in row.seen.typed && row.seen.typed[key] !== theirs[key]));
  const cells = (tag, ...texts) => make("tr", {}, ...texts.map((text) => make(tag, {}, text)));
  const mine = (key) => (key in row.entered ? view.wording(key, row.entered[key]) : "not changed, so theirs stays");
  const table = make("table", { className: "data" }, make("thead", {}, cells("th", "Cell", "Theirs", "Yours")),
    make("tbody", {}, ...keys.map((key) => cells("td", view.label(key), view.wording(key, theirs[key]), mine(key)))));
  const catchUp = () => {
    const stored = find(state.rows, row.id);
    stored.seen = { version: stored.version, typed: stored.typed };
    state.problems.delete(row.id);
  };
  return conflictBox(`Someone changed this row after your page was drawn. The last change to the project was by ${by}.`, table,
    make("div", { className: "toolbar" },
      choice("Save mine", row.id, () => (catchUp(), enqueue({ type: "save", row: row.id, cells: {}, step: beginStep() }))),
      choice("Keep theirs", row.id, () => (catchUp(), abandon(row.id)))));
}

function deletedConflict(row, { deletion }) {
  const words = deletion
    ? `${deletion.by || "Someone"} has deleted this row. Putting it back undoes their change: ${deletion.label}`
    : "This row has been deleted, or was never made, and is not among the recent changes that can be taken back.";
  return conflictBox(words, make("div", { className: "toolbar mt-2" },
    deletion ? choice("Put it back", row.id, () => enqueue({ type: "restore", row: row.id, step: beginStep() })) : "",
    choice("Leave it deleted", row.id, () => (abandon(row.id), remove(state.rows, find(state.rows, row.id))))));
}
