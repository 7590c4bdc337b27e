// Ordinary forms: each is sent once, with the present CSRF token, and its text outlives a sign-in.
"use strict";

// Signing in from another tab replaces the token that this page was drawn with.
document.addEventListener("submit", (event) => {
  const cookie = document.cookie.match(/(?:^|; )[\w-]*csrftoken=([^;]+)/);
  const field = event.target.elements.csrfmiddlewaretoken;
  if (cookie && field) field.value = cookie[1];
});

// A double click sends a form once. After a while it can be sent again, in case no answer comes.
const RESEND_AFTER_MS = 8000;
let pending = null;
addEventListener("submit", (event) => {
  const { target: form, submitter, timeStamp: at } = event;
  if (event.defaultPrevented || form.method !== "post") return;
  if (pending?.form === form && pending.submitter === submitter && at - pending.at < RESEND_AFTER_MS) event.preventDefault();
  else pending = { form, submitter, at };
});
addEventListener("pageshow", () => (pending = null));

// A box with data-keep holds its text in this tab through a reload, a sign-in or a dropped connection.
for (const box of document.querySelectorAll("textarea[data-keep]")) {
  const key = `typed:${box.dataset.keep}:${box.name}`;
  const kept = sessionStorage.getItem(key);
  if (kept) {
    box.value = kept;
    box.closest("details")?.setAttribute("open", "");
  }
  box.addEventListener("input", () => sessionStorage.setItem(key, box.value));
}

// A form with data-resume that was turned away to the sign-in page is filled in again afterwards.
const resumable = document.querySelector("form[data-resume]");
const place = `${resumable?.dataset.resume}:${location.pathname}`;
const sent = JSON.parse(sessionStorage.getItem("sent"));
sessionStorage.removeItem("sent");
if (sent && document.getElementById("sign-in")) {
  sessionStorage.setItem("sent", JSON.stringify({ ...sent, turnedAway: true }));
} else if (sent?.turnedAway && sent.place === place) {
  for (const [name, value] of sent.fields) if (resumable.elements[name]) resumable.elements[name].value = value;
  const textContent = "You were signed out, so this is not saved yet. What you typed is below.";
  resumable.prepend(Object.assign(document.createElement("p"), { className: "alert alert-warning", role: "alert", textContent }));
}
resumable?.addEventListener("submit", () => {
  const fields = [...new FormData(resumable)].filter(([name]) => name !== "csrfmiddlewaretoken");
  sessionStorage.setItem("sent", JSON.stringify({ place, fields }));
});

// A form with data-busy says so while the server works. The button stays live, in case no answer comes.
for (const form of document.querySelectorAll("form[data-busy]")) {
  const note = Object.assign(document.createElement("strong"), { role: "status" });
  form.append(note);
  form.addEventListener("submit", () => (note.textContent = form.dataset.busy));
  window.addEventListener("pageshow", () => (note.textContent = ""));
}
