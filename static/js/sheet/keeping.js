// Keeps unsaved work in the browser, through a reload, a crash or a sign-in.
//
// Each tab has one record. A page that opens takes over the records of tabs that have closed. From a
// tab that is still open it only shows the half-typed text, since that tab will send its own changes.
import { GRID } from "./columns.js";
import { button, make, newId } from "./dom.js";
import { viewById } from "./grid.js";
import { find, putUnder, rowsAbove } from "./rows.js";
import { retryRefused } from "./saving.js";
import { changed, dropDraft, editable, hasUnsavedWork, onChange, page, setDraft, shownRow, state } from "./store.js";

const PREFIX = `gradeline:${page.dataset.user}:${location.pathname}:`;
const OWN_KEY = `${PREFIX}${newId()}`;
const ROLL_CALL_MS = 400;
const NEWEST_MEANT_FOR_MS = 10 * 60 * 1000; // after this, "my newest change" may be another one
const tabs = new BroadcastChannel(PREFIX);
let isClosed = false;
let isWritten = false;

function read(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

const ownDrafts = () => [...state.drafts].flatMap(([row, cells]) => [...cells].filter(([, draft]) => !draft.tab).map(([key, { text }]) => ({ row, key, text })));

export const hasUnsaved = () => ownDrafts().length > 0 || state.refused.length > 0 || state.queue.some((change) => !["add", "refresh"].includes(change.type));

/** Each row's unsaved work in words, for a page that cannot put it back in its cells. */
function summary(drafts) {
  const changes = [...state.refused, ...state.queue];
  const ids = new Set([...changes.filter((change) => change.type === "save"), ...drafts].map((each) => each.row));
  const typed = [...ids].filter(shownRow).map((id) => {
    const [row, view] = [shownRow(id), viewById(id)];
    const cells = { ...row.entered, ...Object.fromEntries(drafts.filter((draft) => draft.row === id).map(({ key, text }) => [key, text])) };
    const words = Object.entries(cells).map(([key, text]) => `${view.label(key)}: ${view.wording(key, text)}`);
    return { id, words: `${row.typed.name || "A row"}. ${words.join("; ")}` };
  });
  const actions = changes.filter((change) => !["add", "save", "refresh"].includes(change.type)).map(({ type, row = "" }) => {
    const name = find(state.rows, row)?.typed.name;
    return { id: row, words: `${name ? `${name}. ` : ""}Waiting to ${type}` };
  });
  return [...typed, ...actions];
}

function record() {
  const drafts = ownDrafts();
  const rows = state.rows.filter((row) => hasUnsavedWork(row.id)).map((row) => {
    const { id, sheet, typed, parent, isNew, isLast, seen } = row;
    return { id, sheet, typed, parent, isNew, isLast, seen, above: rowsAbove(state.rows, row).map((each) => each.id).slice(-5) };
  });
  const steps = new Set([...state.refused, ...state.queue].flatMap((change) => change.step ?? []));
  const needLook = [...state.problems].filter(([, problem]) => problem.needsLook);
  const inOrder = [...new Set([...state.done.filter((step) => steps.has(step)), ...steps])];
  const kept = { at: Date.now(), isClosed, rows, drafts, needLook, steps: inOrder, refused: state.refused, queue: state.queue, summary: summary(drafts) };
  return JSON.stringify(kept, (key, value) => (key === "step" ? value?.id : value));
}

export function keep() {
  if (!editable || (isClosed && !isWritten)) return;
  try {
    // Another tab took this one for closed and has its work, or the work was discarded before signing.
    if (isWritten && !isClosed && localStorage.getItem(OWN_KEY) === null) return startAgain();
    isWritten = false;
    if (!hasUnsaved()) return localStorage.removeItem(OWN_KEY);
    localStorage.setItem(OWN_KEY, record());
    isWritten = !isClosed;
  } catch {
    // Storage is off or full. The text is still on the page, and leaving it asks first.
  }
}
onChange(keep);

function startAgain() {
  Object.assign(state, { queue: [], refused: [], drafts: new Map() });
  [isClosed, isWritten] = [true, false];
  location.reload();
}

addEventListener("pagehide", () => {
  if (isWritten && read(OWN_KEY) === null) isWritten = false;
  isClosed = true;
  keep();
});
// A page that the browser kept for Back is out of date, and its work may have been taken over.
addEventListener("pageshow", (event) => event.persisted && startAgain());

addEventListener("storage", ({ key }) => {
  if (key === OWN_KEY) keep();
  if (key !== OWN_KEY && key?.startsWith(PREFIX)) showDraftsOf(key, false);
});

tabs.addEventListener("message", ({ data }) => data.asks && !isClosed && tabs.postMessage({ isOpen: OWN_KEY }));

async function openTabs() {
  const open = new Set();
  tabs.addEventListener("message", ({ data }) => open.add(data.isOpen));
  tabs.postMessage({ asks: true });
  await new Promise((resume) => setTimeout(resume, ROLL_CALL_MS));
  return open;
}

/** Show another tab's half-typed text for as long as it has it. */
function showDraftsOf(tab, isOpening) {
  const shown = [...state.drafts].flatMap(([row, cells]) => [...cells].filter(([, draft]) => draft.tab === tab).map(([key]) => ({ row, key })));
  if (!isOpening && !shown.length) return;
  for (const { row, key } of shown) dropDraft(row, key);
  for (const { row, key, text } of read(tab)?.drafts ?? []) {
    const belongs = isOpening ? find(state.rows, row) && !state.drafts.get(row)?.has(key) : shown.some((each) => each.row === row && each.key === key);
    if (belongs) setDraft(row, key, { text, tab });
  }
  changed();
}

/** Release 1.0.0 kept one record for each row, and did not say which cells were finished. */
function fromFirstRelease({ sheet, id, version, after, cells, own, words, at }) {
  const keys = Object.keys(cells).filter((key) => version || own.includes(key));
  const row = { id, sheet, typed: {}, parent: "", isNew: !version, isLast: !version, seen: { version, typed: {} }, above: [after] };
  const drafts = keys.map((key) => ({ row: id, key, text: cells[key] }));
  return { at, isClosed: true, rows: [row], drafts, needLook: [], steps: [], refused: [], queue: [], summary: [{ id, words }] };
}

function takeOver(kept) {
  for (const { above, ...row } of kept.rows) {
    const stored = find(state.rows, row.id);
    if (stored) stored.seen = row.seen;
    else putUnder(state.rows, { ...row, isGone: !row.isNew }, above.findLast((id) => find(state.rows, id)) ?? (above.length ? state.rows.at(-1)?.id : ""));
  }
  const link = (change) => ({ ...change, step: find(kept.steps, change.step) });
  for (const step of kept.steps) {
    step.setAside = step.setAside.map(link);
    if (step.discarded) step.discarded.changes = step.discarded.changes.map(link);
  }
  const isOutOfDate = (change) => change.step?.isNewest && !change.sent && Date.now() - kept.at > NEWEST_MEANT_FOR_MS;
  state.done.push(...kept.steps);
  state.undone.push(...kept.steps.filter((step) => step.isUndone).reverse());
  state.refused.push(...kept.refused.map(link));
  state.queue.push(...kept.queue.map(link).filter((change) => !isOutOfDate(change)));
  for (const [id, problem] of kept.needLook) state.problems.set(id, problem);
  for (const { row, key, text } of kept.drafts) if (!state.drafts.get(row)?.has(key)) setDraft(row, key, { text });
  retryRefused();
  changed();
  for (const { row, key, text } of kept.drafts) if (shownRow(row)?.typed[key] === text && !shownRow(row).isNew) dropDraft(row, key);
  changed();
}

/** Put back what was left unsaved on this page. What has no place any more is listed instead. */
export async function restore() {
  let keys = [];
  try {
    keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX) && key !== OWN_KEY);
  } catch {
    // Storage is off.
  }
  const readAll = () => keys.map((key) => [key, read(key)]).filter(([, kept]) => kept)
    .map(([key, kept]) => [key, kept.cells ? fromFirstRelease(kept) : kept]).sort(([, a], [, b]) => a.at - b.at);
  const open = readAll().some(([, kept]) => !kept.isClosed) ? await openTabs() : new Set();
  const homeless = [];
  for (const [key, kept] of readAll()) {
    const hasPlace = editable && kept.rows.every((row) => row.sheet === GRID || find(state.rows, row.id));
    if (!hasPlace) {
      homeless.push([key, kept]);
    } else if (open.has(key) && !kept.isClosed) {
      showDraftsOf(key, true);
    } else {
      localStorage.removeItem(key);
      takeOver(kept);
    }
  }
  if (!homeless.length) return;
  const notice = make("div", { className: "alert alert-warning" },
    make("b", {}, "You typed these here, and they were never saved."),
    make("ul", {}, ...homeless.flatMap(([, kept]) => kept.summary.map(({ words }) => make("li", {}, words)))),
    button("Discard them", () => (homeless.forEach(([key]) => localStorage.removeItem(key)), notice.remove())));
  page.prepend(notice);
}
