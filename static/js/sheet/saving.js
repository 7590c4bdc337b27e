// Sends the queue, one change at a time and in the order in which the user made them.
import { act, add, redraw, save } from "./changes.js";
import { newId } from "./dom.js";
import { changed, enqueue, finish, isUndoOrRedo, onChange, state } from "./store.js";
import { restore, undoOrRedo } from "./taking-back.js";

const HANDLERS = { add, save, restore, copy: act, move: act, delete: act, undo: undoOrRedo, redo: undoOrRedo, refresh: redraw };
let running = null;

export const isBusy = () => state.queue.length > 0;

/** Resolves when everything asked for so far has been answered. */
export async function settled() {
  while (running) await running;
}

export function refresh() {
  enqueue({ type: "refresh" });
  changed();
}

onChange(() => {
  if (!running && isBusy()) running = Promise.resolve().then(sendAll);
});

async function sendAll() {
  while (isBusy()) {
    const change = state.queue[0];
    change.isBegun = true;
    try {
      await HANDLERS[change.type](change);
    } catch (error) {
      reportError(error);
    }
    finish(change);
    if (state.retryAfter && !(state.queue[0]?.step && state.queue[0].step === state.retryAfter.step)) {
      retryRefused(state.retryAfter);
      state.retryAfter = null;
    }
    changed();
  }
  running = null;
}

/**
 * Send refused saves again, since one change may be what another waited for: the row above, or a name.
 * Those that a saved `cause` lets through are undone with it.
 */
export function retryRefused(cause = {}) {
  const retries = state.rows.flatMap(({ id }) => {
    const last = state.refused.findLast((change) => change.row === id);
    const { conflict, needsLook } = state.problems.get(id) ?? {};
    const isQueued = state.queue.some((change) => change.row === id && change.type === "save" && change.isRetry);
    if (!last || conflict || needsLook || isQueued) return [];
    const step = cause.sent && !isUndoOrRedo(cause) ? cause.step : last.step;
    // A step that is being undone starts nothing more.
    return step?.isUndone ? [] : [{ id: newId(), type: "save", row: id, cells: {}, step, isRetry: true }];
  });
  state.queue.splice(state.queue[0]?.isBegun ? 1 : 0, 0, ...retries);
}
