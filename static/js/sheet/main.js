// A worksheet that saves as it is typed. No formula lives here: every figure comes from the server.
// docs/architecture.md says how the modules fit together.
import { mayBeOutOfDate } from "./answers.js";
import { initialValue } from "./columns.js";
import { holdsTyping } from "./dialog.js";
import { announce } from "./dom.js";
import "./fitting.js";
import { gridViews, viewById } from "./grid.js";
import { hasUnsaved, restore } from "./keeping.js";
import "./keys.js";
import "./menu.js";
import { inTrouble } from "./network.js";
import "./paste.js";
import { isBusy, refresh, settled } from "./saving.js";
import { changed, editable, page, setDraft, shownRow, state } from "./store.js";
import "./undo.js";

page.addEventListener("change", ({ target }) => {
  if (!["run", "case"].includes(target.id)) return;
  const query = new URLSearchParams(location.search);
  query.set(target.id, target.value);
  history.replaceState(null, "", `?${query}`);
  refresh();
});

// A figure that the page offers is typed into its cell, so that it is saved and undone like any other.
page.addEventListener("click", ({ target }) => {
  const control = viewById(target.dataset.offersRow)?.controls.get(target.name);
  if (!control) return;
  control.focus();
  control.value = target.value;
  announce(control, "input");
  announce(control, "change");
});

// A cell too narrow for its text shows it on hover.
page.addEventListener("mouseover", ({ target }) => {
  if (target.matches(".grid input") && target.scrollWidth > target.clientWidth) target.title = target.value;
});

// Leaving by a link or a button waits for the saves under way. Going back to work calls it off.
let leaving = null;
function afterSaving(event, again) {
  if (!isBusy() || inTrouble() || event.defaultPrevented) return;
  event.preventDefault();
  leaving = again;
  settled().then(() => leaving === again && again());
}
page.addEventListener("input", () => (leaving = null));
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not([target])");
  if (link && !event.ctrlKey && !event.metaKey) afterSaving(event, () => location.assign(link.href));
});
document.addEventListener("submit", (event) => {
  if (event.target.method !== "dialog") afterSaving(event, () => event.target.requestSubmit(event.submitter));
});
addEventListener("beforeunload", (event) => (hasUnsaved() || holdsTyping()) && event.preventDefault());

// On a slow link a cell can be typed in before this script arrives.
for (const { id } of editable ? state.rows : []) {
  for (const [key, control] of viewById(id).controls) {
    if (control.value !== initialValue(control)) setDraft(id, key, { text: control.value, isLive: control === document.activeElement });
  }
}
if (mayBeOutOfDate()) refresh();
changed();
await restore();
if (location.search.includes("undo=")) history.replaceState(null, "", location.pathname);
const views = gridViews();
const linked = views.find((view) => location.hash === `#${view.element.id}`) ?? (views.length === 1 && shownRow(views[0].id).isNew ? views[0] : null);
if (!document.activeElement.matches("input, select, textarea")) linked?.controls.get("name").focus();
page.dataset.ready = "";
