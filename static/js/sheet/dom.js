// Small helpers shared by the worksheet's modules.

/** An element with properties and children. Strings become text, never markup. */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function button(label, onclick) {
  return make("button", { type: "button", className: "btn btn-secondary btn-sm", onclick }, label);
}

/** Tell the page that a script has set a cell, as typing would, but without opening its suggestions. */
export function announce(control, type) {
  control.dispatchEvent(new CustomEvent(type, { bubbles: true, detail: "picked" }));
}

/** Have Esc ask before it closes a dialog that `holdsTyping`. Returns the same question, for its buttons. */
export function guardClosing(dialog, holdsTyping) {
  const mayClose = () => !holdsTyping() || confirm("Close without saving what you typed?");
  dialog.oncancel = (event) => mayClose() || event.preventDefault();
  // A browser lets a page refuse only the first Esc, unless the key itself is taken.
  dialog.onkeydown = (event) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    if (mayClose()) dialog.close();
  };
  return mayClose;
}

/** Signing in from another tab replaces the token, so the cookie is read for each request. */
export function csrfToken() {
  const cookie = document.cookie.match(/(?:^|; )[\w-]*csrftoken=([^;]+)/);
  return cookie?.[1] ?? document.querySelector("[name=csrfmiddlewaretoken]")?.value ?? "";
}

/** crypto.randomUUID needs HTTPS, which an office's own network may not have. */
export function newId() {
  const hex = [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Put a floating box under `anchor`, or over it when there is more room there. */
export function placeBy(box, anchor) {
  const at = anchor.getBoundingClientRect();
  const fitsBelow = at.bottom + box.offsetHeight <= innerHeight || at.top < box.offsetHeight;
  const left = Math.min(at.left, document.documentElement.clientWidth - box.offsetWidth - 4);
  box.style.left = `${scrollX + Math.max(left, 0)}px`;
  box.style.top = `${scrollY + (fitsBelow ? at.bottom : at.top - box.offsetHeight)}px`;
}

/** Switch off the controls that do not apply to the row's kind. They keep what was typed in them. */
export function applyKind(container) {
  const kind = container.querySelector("[name=kind]")?.value;
  for (const control of container.querySelectorAll("[data-kinds]")) {
    const off = !control.dataset.kinds.split(" ").includes(kind);
    control.classList.toggle("off", off);
    const locked = "fixed" in control.dataset || control.closest("#worksheet:not([data-save])") !== null;
    control.disabled = off || (control.tagName === "SELECT" && locked);
    const field = control.closest(".field");
    if (field) field.hidden = off;
  }
}
