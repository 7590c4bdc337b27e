// What the page says about saving: the status beside the title, and the notices at the foot of the window.
import { button, make } from "./dom.js";
import { inTrouble } from "./network.js";
import { editable, onChange, state } from "./store.js";

const status = document.getElementById("saved");
const notice = document.querySelector("[data-region=undo]");
document.getElementById("notices").prepend(notice);

export function showStatus() {
  if (!editable) return;
  const isBusy = state.queue.some((change) => change.type !== "add");
  const isLeft = [...state.drafts.values()].some((cells) => [...cells.values()].some((draft) => !draft.isLive));
  const name = inTrouble() ? "unsaved" : isBusy ? "saving" : isLeft || state.refused.length ? "unsaved" : "saved";
  const text = { unsaved: "Not saved yet", saving: "Saving…", saved: state.remark || (state.savedAt && `Saved ${state.savedAt}`) }[name];
  status.dataset.state = name;
  if (status.textContent !== text) status.textContent = text;
}
onChange(showStatus);

/** Say what was just done, with an Undo button if `undo` is given. No text clears the notice. */
export function notify(text, undo) {
  const dismiss = make("button", { type: "button", className: "btn-close ms-auto", ariaLabel: "Dismiss" });
  dismiss.dataset.dismiss = "";
  const className = `alert alert-${text?.startsWith("Not ") ? "warning" : "success"} toolbar`;
  notice.replaceChildren(text ? make("div", { className }, make("span", {}, text), undo ? button("Undo", undo) : "", dismiss) : "");
}

document.addEventListener("click", ({ target }) => target.matches("[data-dismiss]") && target.closest(".alert").remove());
