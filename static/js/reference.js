// Answers as the user types. The server does the sums; this swaps in the parts marked data-live.
"use strict";

for (const form of document.querySelectorAll("form[data-as-you-type]")) {
  const offline = document.querySelector("[data-offline]");
  let timer, pending;

  async function refresh() {
    clearTimeout(timer);
    pending?.abort();
    const { signal } = (pending = new AbortController());
    const url = `${location.pathname}?${new URLSearchParams(new FormData(form))}`;
    history.replaceState(null, "", url);
    try {
      const response = await fetch(url, { signal });
      // Signed out. The address holds the figures, so they are there again after signing in.
      if (response.redirected) return location.assign(url);
      if (!response.ok) throw new Error(response.statusText);
      show(new DOMParser().parseFromString(await response.text(), "text/html"));
      offline.hidden = true;
    } catch {
      if (!signal.aborted) offline.hidden = false;
    }
  }

  function show(page) {
    for (const part of document.querySelectorAll("[data-live]")) {
      part.replaceChildren(...page.getElementById(part.id).childNodes);
    }
    for (const field of form.querySelectorAll("input[id], select[id]")) {
      const fresh = page.getElementById(field.id);
      for (const name of ["aria-invalid", "aria-describedby"]) {
        if (fresh.hasAttribute(name)) field.setAttribute(name, fresh.getAttribute(name));
        else field.removeAttribute(name);
      }
      if (field.name === form.dataset.seriesResets && field !== document.activeElement) {
        const { value } = field;
        field.replaceChildren(...fresh.childNodes);
        field.value = value;
      }
    }
  }

  form.addEventListener("input", ({ target }) => {
    if (target.name === "series" && form.dataset.seriesResets) form.elements[form.dataset.seriesResets].value = "";
    clearTimeout(timer);
    timer = setTimeout(refresh, 200);
  });
  form.addEventListener("submit", (event) => {
    if (event.submitter?.name) return; // a download
    event.preventDefault();
    refresh();
  });
}
