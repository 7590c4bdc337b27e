// Redraws a preview when a choice changes, without moving the cursor or losing what is typed.
"use strict";

for (const form of document.querySelectorAll("form[data-preview]")) {
  let latest = 0;

  async function redraw() {
    const region = form.querySelector("[data-region]");
    const turn = ++latest;
    region.setAttribute("aria-busy", "true");
    const page = await fetch(form.action, { method: "POST", body: new FormData(form) })
      .then((response) => response.text())
      .then((html) => new DOMParser().parseFromString(html, "text/html"))
      .catch(() => null);
    if (turn !== latest) return;
    region.removeAttribute("aria-busy");
    const fresh = page?.getElementById(region.id);
    if (!fresh) return sayNotUpdated(region);
    for (const box of region.querySelectorAll("input[type=text][id], select[id]:not([data-refresh])")) {
      const twin = page.getElementById(box.id);
      if (twin) twin.value = box.value;
    }
    const { id, selectionStart, selectionEnd } = document.activeElement;
    const hadFocus = region.contains(document.activeElement);
    region.replaceWith(fresh);
    if (hadFocus) {
      const again = document.getElementById(id) ?? fresh.querySelector("select");
      again?.focus({ preventScroll: true });
      if (selectionStart != null) again?.setSelectionRange?.(selectionStart, selectionEnd);
    }
    form.querySelector("[data-announce]").textContent = fresh.querySelector("[data-summary]")?.textContent ?? "";
  }

  function sayNotUpdated(region) {
    const note = region.querySelector("[data-offline]") ?? document.createElement("div");
    Object.assign(note, { className: "alert alert-danger", role: "alert" });
    note.dataset.offline = "";
    note.textContent = "The preview could not be updated. Check your connection, and that you are still signed in.";
    (region.querySelector(".panel") ?? region).prepend(note);
  }

  form.addEventListener("change", (event) => {
    if (event.target.matches("[data-refresh]") && form.querySelector("[data-region]")) redraw();
  });

  form.addEventListener("click", ({ target }) => {
    if (!target.dataset.fills) return;
    const box = form.elements[target.dataset.fills];
    box.value = target.value;
    box.classList.remove("is-invalid");
    box.removeAttribute("aria-invalid");
    box.focus();
    box.dispatchEvent(new Event("change", { bubbles: true }));
  });
}
