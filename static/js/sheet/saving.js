// One request at a time, each repeated until the server answers it.
import { csrfToken, make } from "./dom.js";
import { allRows, gridRows, redraw, rowAbove, tidy } from "./grid.js";

const page = document.getElementById("worksheet");
const status = document.getElementById("saved");
const trouble = document.getElementById("trouble");
const RETRY_MS = 2500;
const GIVE_UP_WAITING_MS = 30000;
const waiting = new Set();
let queue = Promise.resolve();
let busy = 0;
let savedAt = "";

export const isBusy = () => busy > 0;
export const inTrouble = () => !trouble.hidden;
export const hasUnsaved = () => allRows().some((row) => row.unsaved.length);

/** Resolves when everything asked for so far has been answered. */
export async function settled() {
  while (busy) await queue;
}

function inTurn(job) {
  busy += 1;
  showStatus();
  queue = queue.then(job).catch(reportError).then(() => {
    busy -= 1;
    showStatus();
  });
  return queue;
}

export function showStatus() {
  if (!page.dataset.save) return;
  const unsaved = allRows().some((row) => row.unsaved.some((key) => key !== row.typing));
  const state = inTrouble() || (unsaved && !busy) ? "unsaved" : busy ? "saving" : "saved";
  const text = { unsaved: "Not saved yet", saving: "Saving…", saved: savedAt && `Saved ${savedAt}` }[state];
  status.dataset.state = state;
  if (status.textContent !== text) status.textContent = text;
}

export function troubleWords(code) {
  if (code === 401 || code === 403) {
    const link = make("a", { href: page.dataset.signIn, target: "_blank", className: "alert-link" }, "Sign in again in a new tab");
    return [code === 401 ? "You are signed out. " : "Your sign-in may not change this. ", link, "."];
  }
  if (code === 404) return ["This page has been deleted, or is no longer open to you."];
  return [code ? "The server cannot answer just now." : "There is no connection."];
}

/** The same request is repeated, so that one whose answer was lost is recognised and not applied twice. */
async function ask(url, fields) {
  for (let failures = 0; ; ) {
    let code = 0;
    try {
      const response = await fetch(url + runQuery(), {
        method: fields ? "POST" : "GET",
        body: fields && new URLSearchParams(fields),
        headers: { Accept: "application/json", "X-CSRFToken": csrfToken() },
        cache: "no-store",
        signal: AbortSignal.timeout(GIVE_UP_WAITING_MS),
      });
      code = response.status;
      if ([200, 400, 409, 422].includes(code)) {
        const answer = await response.json();
        trouble.hidden = true;
        return answer;
      }
    } catch {
      // No answer, or one cut short.
    }
    // A request that the server keeps failing on must not hold up the rows behind it.
    if (code === 500 && ++failures > 5) {
      trouble.hidden = true;
      return { errors: { "": "The server failed on this change. Press Enter in the row to try again." } };
    }
    if (trouble.hidden || trouble.code !== code) {
      trouble.replaceChildren(make("b", {}, "Not saved yet. "), ...troubleWords(code), " What you typed is kept here, and is saved as soon as it can be.");
    }
    Object.assign(trouble, { hidden: false, code });
    showStatus();
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
  }
}

function runQuery() {
  const run = new URLSearchParams(location.search).get("run");
  return run ? `?run=${encodeURIComponent(run)}` : "";
}

/** Save a row's finished cells when its turn comes. */
export function save(row) {
  if (waiting.has(row)) return;
  waiting.add(row);
  inTurn(async () => {
    waiting.delete(row);
    if (row.element.isConnected) await send(row);
  });
}

async function send(row) {
  const keys = row.unsaved.filter((key) => key !== row.typing);
  if (!row.unsaved.length) return row.show();
  if (row.missing.length) return row.show({}, row.missing);
  if (!keys.length) return;
  const above = row.isNew ? rowAbove(row) : null;
  if (above?.isNew) {
    row.show();
    return row.problems.append(make("p", { className: "muted" }, "Not saved yet. It waits for the row above."));
  }
  const cells = Object.fromEntries(keys.map((key) => [key, row.controls.get(key).value]));
  const fields = { sheet: row.sheet, id: row.id, version: row.version, after: above?.id ?? "" };
  for (const key of keys) fields[`cell.${key}`] = cells[key];
  const answer = await ask(page.dataset.save, fields);
  if (answer.stale) {
    redraw(answer.state);
    row.showConflict(answer, answer.state.sheets[row.sheet].find((line) => line.id === row.id), (stays) => {
      if (stays) save(row);
      else row.element.remove();
      tidy();
      showStatus();
    });
  } else if (answer.errors) {
    row.refused = true;
    row.show(answer.errors, answer.missing);
  } else {
    savedAt = answer.saved_at;
    redraw(answer.state, { row, cells });
    tryAgain(row);
  }
}

/** A save may be what others were waiting for: the row above, a name that was taken, or a C. */
function tryAgain(except) {
  for (const row of allRows()) if (row.unsaved.length && (row.isNew || row.refused) && row !== except) save(row);
}

/** Copy, move or delete a saved row. */
export function act(row, action, copyId) {
  return inTurn(async () => {
    const once = action === "copy" ? { copy: copyId } : { index: gridRows().filter((each) => !each.isNew).indexOf(row) };
    const answer = await ask(page.dataset.save, { sheet: row.sheet, id: row.id, version: row.version, action, ...once });
    if (action === "delete" && answer.saved_at) row.discard();
    savedAt = answer.saved_at ?? savedAt;
    if (answer.state) redraw(answer.state);
    if (!answer.saved_at) row.show(answer.errors ?? { "": answer.stale });
  });
}

/** `edited` is a row that this page has just saved through its dialog, which is no colleague's change. */
export function refresh(edited) {
  if (edited) edited.version += 1;
  return inTurn(async () => {
    const answer = await ask(location.pathname);
    if (answer.state) redraw(answer.state);
    if (edited) tryAgain();
  });
}
