// What happens to an undo, a redo or "Put it back" when its turn comes.
import { send, takeAnswer } from "./answers.js";
import { discard } from "./changes.js";
import { newId } from "./dom.js";
import { notify } from "./notices.js";
import { find } from "./rows.js";
import { isUndoOrRedo, state, takeRefused } from "./store.js";

/** Bring back a row that a colleague deleted, as it was. Its refused cells are then sent again. */
export async function restore(change) {
  const row = find(state.rows, change.row);
  const answer = await send(change, { action: "restore", id: change.row, confirm: change.confirm ?? "" });
  takeAnswer(change, answer);
  if (answer.question) state.question = { change, ...answer };
  else if (answer.errors) notify(`Not put back. ${answer.errors[""]}`);
  if (!answer.saved_at) return;
  state.problems.delete(change.row);
  // If they changed it before they deleted it, the user has still to see that.
  const restored = find(state.rows, change.row);
  if (row && restored && Object.keys(row.seen.typed).some((key) => key !== "from" && row.seen.typed[key] !== restored.typed[key])) restored.seen = row.seen;
}

/** Take back the part of a step that the server never saved. */
function undoUnsaved(step) {
  const unsavedRows = state.rows.filter((row) => row.isNew && step.adds.includes(row.id));
  const refused = takeRefused((change) => change.step === step && !find(unsavedRows, change.row));
  for (const change of refused) state.problems.delete(change.row);
  step.setAside.unshift(...unsavedRows.reverse().map(discard).reverse().flat(), ...refused);
  if (!step.discarded) return;
  state.queue.splice(1, 0, ...step.discarded.changes.map((change) => ({ ...change, id: newId() })));
  step.setAside.push({ type: "delete", row: step.discarded.row, step });
  step.discarded = null;
}

export async function undoOrRedo(change) {
  const { step, type } = change;
  const isUndo = type === "undo";
  state.retryAfter = change;
  const asksServer = change.sent || (Boolean(step.isTakenBack) !== isUndo && (step.changeIds.length || step.isNewest));
  if (asksServer) {
    const fields = { action: type, changes: step.changeIds.join(" "), skip: state.declined.join(" "), confirm: change.confirm ?? "" };
    const answer = await send(change, fields);
    if (answer.go) return leaveFor(answer.go);
    takeAnswer(change, answer);
    if (answer.question || answer.errors) return turnBack(change, answer);
    Object.assign(step, { isNewest: false, isTakenBack: isUndo && Boolean(answer.change), changeIds: answer.change ? [answer.change] : [] });
    if (!answer.change) step.difference = {};
    if (answer.nothing) {
      state.undone = state.undone.filter((each) => each !== step);
      state.remark = answer.nothing;
      notify("");
    } else {
      notify(`${isUndo ? "Undone" : "Redone"}: ${answer.label}`);
    }
    state.queue.unshift(change);
  }
  if (isUndo) undoUnsaved(step);
}

/** The server would not take a step back. That ends the run of Ctrl+Z or Ctrl+Y that it was part of. */
function turnBack(change, answer) {
  const run = [change, ...state.queue.filter(isUndoOrRedo)];
  for (const { step, type } of run.reverse()) {
    const isLater = (each) => each.step === step && !isUndoOrRedo(each);
    step.isUndone = type === "redo";
    if (step.isUndone) step.setAside.push(...state.queue.filter(isLater));
    state.queue = state.queue.filter((each) => !isUndoOrRedo(each) && !(step.isUndone && isLater(each)));
    state.undone = [...state.undone.filter((each) => each !== step), ...(step.isUndone ? [step] : [])];
    if (step.isNewest) for (const list of ["done", "undone"]) state[list] = state[list].filter((each) => each !== step);
  }
  if (answer.question) {
    notify("");
    state.question = { change, ...answer };
  } else {
    passOver(change.step, answer.changes);
    notify(`Not ${change.type === "undo" ? "undone" : "redone"}. ${answer.errors[""]}`);
  }
}

/** Leave a step as it is, so that the next Ctrl+Z goes on to the one before it. */
export function passOver(step, changeIds = []) {
  state.declined.push(...changeIds);
  for (const list of ["done", "undone"]) state[list] = state[list].filter((each) => each !== step);
}

/** An undo has removed this page's own pipeline. */
function leaveFor(url) {
  state.queue = [];
  setTimeout(() => location.assign(url));
}
