// Ctrl+Z and Ctrl+Y take back whole steps: first those made on this page, then the rest of the user's own
// recent changes to it. The browser's own undo would take back a digit, which would then be saved.
import { button, make } from "./dom.js";
import { keepingCursor, viewById, viewOf } from "./grid.js";
import { notify } from "./notices.js";
import { changed, dropDraft, editable, enqueue, isUndoOrRedo, makeStep, onChange, page, setDraft, shownRow, state } from "./store.js";
import { passOver } from "./taking-back.js";
import { catchUp, draftIn, isOpenCell } from "./typing.js";

const question = document.getElementById("question");

/** Whether any of a step is left to take back. */
function stands(step) {
  const shows = (change) => change.step === step && (change.type !== "save" || shownRow(change.row));
  const isUnsaved = [...state.refused, ...state.queue].some(shows) || step.adds.some((id) => shownRow(id)?.isNew);
  return !step.isUndone && Boolean(isUnsaved || step.changeIds.length || step.discarded);
}

/** Take the changes of a step that have not had their turn out of the queue. */
function recall(step) {
  const waiting = state.queue.filter((change) => change.step === step && !change.isBegun);
  state.queue = state.queue.filter((change) => !waiting.includes(change));
  return waiting;
}

export function undoStep(step, confirm) {
  if (step.isUndone) return;
  const waiting = recall(step);
  step.setAside.push(...waiting.filter((change) => !isUndoOrRedo(change) && !change.isRetry));
  step.isUndone = true;
  state.undone.push(step);
  if (!waiting.some((change) => change.type === "redo")) enqueue({ type: "undo", step, confirm });
  show(step);
}

function redoStep(step, confirm) {
  state.undone = state.undone.filter((each) => each !== step);
  if (!state.done.includes(step)) state.done.push(step);
  step.isUndone = false;
  if (!recall(step).length) enqueue({ type: "redo", step, confirm });
  for (const change of step.setAside.splice(0)) enqueue({ ...change, step, isBegun: false });
  show(step);
}

function show(step) {
  Object.assign(state, { question: null, remark: "" });
  notify(step.isNewest ? `${step.isUndone ? "Undoing" : "Redoing"} your last change…` : "");
  keepingCursor(changed);
  const control = viewById(step.cell?.[0])?.controls.get(step.cell[1]);
  control?.focus();
  control?.select?.();
}

function undo(control) {
  const draft = draftIn(control);
  if (!draft) return undoStep(state.done.findLast(stands) ?? makeStep({ isNewest: true }));
  const { id } = viewOf(control);
  state.undone.push({ draft, cell: [id, control.name] });
  dropDraft(id, control.name);
  catchUp(id);
  changed();
  control.select?.();
}

function redo(control) {
  if (draftIn(control)?.isLive) return;
  const step = state.undone.at(-1);
  if (!step?.draft) return redoStep(step ?? makeStep({ isNewest: true, isTakenBack: true }));
  state.undone.pop();
  if (!shownRow(step.cell[0])) return;
  viewById(step.cell[0]).controls.get(step.cell[1]).focus();
  setDraft(...step.cell, { text: step.draft.text, isLive: true });
  changed();
}

/** The question stands at the foot of the window, and leaves the cursor where it is. */
onChange(() => {
  if (question.about === state.question) return;
  question.about = state.question;
  question.hidden = !state.question;
  if (!state.question) return question.replaceChildren();
  const { change, changes, conflicts } = state.question;
  const confirm = `${change.confirm ?? ""} ${state.question.confirm}`;
  const { step, type } = change;
  const goAhead = () => {
    if (step.isNewest) step.changeIds = changes;
    if (type === "undo") return undoStep(step, confirm);
    if (type === "redo") return redoStep(step, confirm);
    state.question = null;
    enqueue({ type, row: change.row, step, confirm });
    changed();
  };
  const leave = () => {
    passOver(step, changes);
    state.question = null;
    changed();
  };
  question.replaceChildren(make("div", { className: "alert alert-warning conflict" },
    make("b", {}, state.question.question), make("ul", { className: "my-1" }, ...conflicts.map((each) => make("li", {}, each))),
    make("div", { className: "toolbar mb-0" }, button({ undo: "Undo anyway", redo: "Redo anyway", restore: "Put it back anyway" }[type], goAhead), button("Keep the later work", leave))));
});

page.addEventListener("beforeinput", (event) => isOpenCell(event.target) && event.inputType.startsWith("history") && event.preventDefault());
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key) || !editable) return;
  if (document.querySelector("dialog[open]") || (event.target.matches("input, textarea") && !viewOf(event.target))) return;
  event.preventDefault();
  // A key that is held down would run on through days of work.
  if (!event.repeat) (key === "y" || event.shiftKey ? redo : undo)(event.target);
});
