// A row's own page, shown over the worksheet.
import { prepareDetails } from "./details.js";
import { csrfToken, make } from "./dom.js";
import { refresh, troubleWords } from "./saving.js";
import { forget } from "./undo.js";

const dialog = document.getElementById("dialog");
let typedIn = false;
let openRow = null;

/** The page's content, "saved" for the redirect that follows a save, or else the trouble's code. */
async function load(url, body) {
  try {
    const response = await fetch(url, { method: body ? "POST" : "GET", body, redirect: "manual", headers: { Accept: "application/json" } });
    if (response.type === "opaqueredirect") return "saved";
    return new DOMParser().parseFromString(await response.text(), "text/html").getElementById("dialog-content") ?? response.status;
  } catch {
    return 0;
  }
}

function show(...content) {
  dialog.replaceChildren(...content);
  prepareDetails();
  if (!dialog.open) dialog.showModal();
  dialog.querySelector("[aria-invalid=true]")?.focus();
  dialog.querySelector(".alert")?.scrollIntoView({ block: "center" });
}

export async function openDialog(url, row = null) {
  const content = await load(url);
  [typedIn, openRow] = [false, row];
  if (content instanceof Element) return show(content);
  const close = make("button", { className: "btn btn-secondary", onclick: () => dialog.close() }, "Close");
  show(make("h2", { id: "dialog-heading" }, "That cannot be opened"), make("p", {}, ...troubleWords(content)), close);
}

dialog.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  form.elements.csrfmiddlewaretoken.value = csrfToken();
  const content = await load(form.action, new URLSearchParams(new FormData(form)));
  form.ariaBusy = null;
  if (content instanceof Element) return show(content);
  if (content !== "saved") return form.querySelector("[data-trouble]").replaceChildren("Not saved yet. ", ...troubleWords(content), " Then press Save again.");
  dialog.close();
  forget();
  refresh(openRow?.version === Number(form.elements.version.value) ? openRow : null);
});
dialog.addEventListener("input", () => (typedIn = true));
dialog.addEventListener("cancel", (event) => typedIn && !confirm("Close without saving what you typed?") && event.preventDefault());
dialog.addEventListener("close", () => dialog.replaceChildren());
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-dialog], dialog a[data-close]");
  if (!link) return;
  event.preventDefault();
  if ("close" in link.dataset) dialog.close();
  else openDialog(link.href);
});

export const holdsTyping = () => dialog.open && typedIn;
