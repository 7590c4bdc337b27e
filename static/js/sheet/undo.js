// Ctrl+Z and Ctrl+Y take back whole cells. The browser's own take back a digit, which would then be saved.
import { announce } from "./dom.js";
import { isCell, rowOf } from "./grid.js";

const page = document.getElementById("worksheet");
const done = [];
const undone = [];
let before = null; // the focused cell, and its text before the present typing
let typed = false;
let lastWasDeletion = false;

const isOpenCell = (control) => !control.readOnly && isCell(control);

/** One step to undo: `changes` are [control, the text that it held]. */
export function record(changes) {
  if (changes.length) {
    done.push(changes);
    undone.length = 0;
  }
  mark();
}

/** After a change that is not to cells alone, Ctrl+Z must not reach past it. A deletion has its own Undo. */
export function forget({ deleted = false } = {}) {
  done.length = undone.length = 0;
  lastWasDeletion = deleted;
  mark();
}

/** The focused cell's text is where the next step starts from. */
function mark() {
  const control = document.activeElement;
  before = isOpenCell(control) ? [control, control.value] : null;
}

function finish() {
  const changed = typed && before && before[0].value !== before[1];
  typed = false;
  record(changed ? [before] : []);
}

function swap(from, to) {
  finish();
  const changes = (from.pop() ?? []).filter(([control]) => control.isConnected && !control.disabled);
  if (!changes.length) {
    if (from === done && lastWasDeletion) return document.querySelector("[data-region=undo] form")?.requestSubmit();
    document.getElementById("saved").textContent = from === done ? "Nothing to undo" : "Nothing to redo";
    return;
  }
  to.push(changes.map(([control]) => [control, control.value]));
  changes[0][0].focus();
  for (const [control, text] of changes) control.value = text;
  mark();
  for (const type of ["input", "change"]) for (const [control] of changes) announce(control, type);
  changes[0][0].select?.();
}

page.addEventListener("focusin", mark);
page.addEventListener("input", () => (typed = true));
page.addEventListener("change", finish);
page.addEventListener("focusout", finish);
page.addEventListener("beforeinput", (event) => {
  if (!isOpenCell(event.target)) return;
  if (event.inputType.startsWith("history")) event.preventDefault();
  else if (!typed) mark(); // The server may have redrawn the cell since it was entered.
});
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key) || !page.dataset.save) return;
  if (document.querySelector("dialog[open]") || (event.target.matches("input, textarea") && !rowOf(event.target))) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) swap(undone, done);
  else swap(done, undone);
});
