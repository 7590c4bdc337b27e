// A row's own page, shown over the worksheet.
import { prepareDetails } from "./details.js";
import { csrfToken, guardClosing, make } from "./dom.js";
import { GIVE_UP_WAITING_MS, troubleWords } from "./network.js";
import { find } from "./rows.js";
import { isBusy, settled } from "./saving.js";
import { beginStep, changed, enqueue, state } from "./store.js";

const dialog = document.getElementById("dialog");
let typedIn = false;
let opening = null; // the present use of the dialog: { rowId, isUnanswered }. An answer to an earlier one is not shown.

export const holdsTyping = () => dialog.open && typedIn;
const mayClose = guardClosing(dialog, holdsTyping);

/** The page's content, the answer to a save, or else the trouble's code. */
async function load(url, body) {
  try {
    const signal = AbortSignal.timeout(GIVE_UP_WAITING_MS);
    const response = await fetch(url, { method: body ? "POST" : "GET", body, signal, headers: { Accept: "application/json" } });
    if (response.ok && response.headers.get("Content-Type").includes("json")) return await response.json();
    return new DOMParser().parseFromString(await response.text(), "text/html").getElementById("dialog-content") ?? response.status;
  } catch {
    return 0;
  }
}

function show(...content) {
  dialog.replaceChildren(...content);
  prepareDetails();
  if (!dialog.open) dialog.showModal();
  (dialog.querySelector("[aria-invalid=true]") ?? dialog.querySelector("[autofocus]") ?? dialog.querySelector("a, button"))?.focus();
  dialog.querySelector(".alert")?.scrollIntoView({ block: "center" });
}

function showMessage(heading, ...words) {
  const close = make("button", { className: "btn btn-secondary", onclick: () => dialog.close() }, "Close");
  show(make("h2", { id: "dialog-heading" }, heading), make("p", {}, ...words), close);
}

/** It opens at once, so that it never takes the cursor from someone who has gone on typing. */
export async function openDialog(url, { rowId, isOwnPage } = {}) {
  const mine = (opening = { rowId });
  typedIn = false;
  showMessage("Opening…", isBusy() ? "It opens when your changes have been saved." : "");
  await settled();
  if (opening !== mine || !dialog.open) return;
  if (rowId && find(state.rows, rowId)?.isNew) return showMessage("That cannot be opened", "This row is not saved yet. The message under it says why.");
  if (isOwnPage) return location.assign(url);
  const shownCase = new URLSearchParams(location.search).get("case");
  const content = await load(shownCase ? `${url}${url.includes("?") ? "&" : "?"}case=${encodeURIComponent(shownCase)}` : url);
  if (opening !== mine || !dialog.open) return;
  if (content instanceof Element) show(content);
  else showMessage("That cannot be opened", ...troubleWords(content));
}

/** `versions` are the row's before and after the save, which is no colleague's change. */
function afterSave(rowId, { change, versions = [], saved_at: savedAt } = {}) {
  const row = find(state.rows, rowId);
  if (row && row.seen.version === versions[0]) Object.assign(row, { version: versions[1], seen: { ...row.seen, version: versions[1] } });
  if (change) beginStep({ changeIds: [change] });
  state.savedAt = savedAt ?? state.savedAt;
  enqueue({ type: "refresh", mayUnblock: true });
  changed();
}

/** After a save that was never answered, only the server's list knows what the last change was. */
function afterUnansweredSave(rowId) {
  state.done = [];
  afterSave(rowId);
}

dialog.addEventListener("submit", async (event) => {
  event.preventDefault();
  const [form, mine] = [event.target, opening];
  if (form.ariaBusy) return;
  form.elements.csrfmiddlewaretoken.value = csrfToken();
  const body = new URLSearchParams(new FormData(form));
  // What was typed while the answer is on its way would be lost when the dialog closes.
  Object.assign(form, { ariaBusy: "true", inert: true });
  form.querySelector("[data-trouble]").replaceChildren("Saving…");
  const content = await load(form.action, body);
  Object.assign(form, { ariaBusy: null, inert: false });
  const isStillOpen = opening === mine && dialog.open;
  if (content instanceof Element) {
    if (isStillOpen) show(content);
    typedIn ||= isStillOpen;
  } else if (typeof content === "object") {
    if (mine.isUnanswered && !content.change) state.done = [];
    mine.isUnanswered = false;
    if (isStillOpen) dialog.close();
    afterSave(mine.rowId, content);
  } else if (isStillOpen) {
    mine.isUnanswered = true;
    form.querySelector("[data-trouble]").replaceChildren("Not saved yet. ", ...troubleWords(content), " Then press Save again.");
    form.querySelector(".btn-primary").focus();
  } else {
    afterUnansweredSave(mine.rowId);
  }
});
dialog.addEventListener("input", () => (typedIn = true));
dialog.addEventListener("click", ({ target }) => (typedIn ||= target.matches("[data-add-loss], [data-remove-loss]")));
dialog.addEventListener("close", () => {
  if (dialog.open) return;
  dialog.replaceChildren();
  if (opening.isUnanswered) afterUnansweredSave(opening.rowId);
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-dialog], dialog a[data-close]");
  if (!link) return;
  event.preventDefault();
  if (!("close" in link.dataset)) openDialog(link.href);
  else if (mayClose()) dialog.close();
});
