// Holds back the designer's signature while this browser has typing that the project's worksheets never saved.
"use strict";

const form = document.getElementById("sign");
const store = `gradeline:${form?.dataset.user}:`;

/** The keys that sheet/keeping.js keeps unsaved work under. */
function keptKeys() {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(store + form.dataset.project));
  } catch {
    return [];
  }
}

/** Release 1.0.0 kept each row under a key of its own, with no summary. */
function keptRows(key) {
  const kept = JSON.parse(localStorage[key]);
  return (kept.summary ?? [kept]).map(({ id, words }) => ({ key, id, words }));
}

function update() {
  const notice = document.getElementById("unsaved");
  const keys = keptKeys();
  notice.hidden = !keys.length;
  form.querySelector("button.btn-primary").disabled = keys.length > 0;
  notice.querySelector("ul").replaceChildren(...keys.flatMap(keptRows).map(({ key, id, words }) => {
    const link = Object.assign(document.createElement("a"), { className: "alert-link", href: `${key.slice(store.length).split(":")[0]}#row-${id}` });
    link.textContent = words;
    const item = document.createElement("li");
    item.append(link);
    return item;
  }));
}

if (form) {
  document.querySelector("#unsaved button").addEventListener("click", () => {
    for (const key of keptKeys()) localStorage.removeItem(key);
    update();
  });
  for (const type of ["pageshow", "storage"]) addEventListener(type, update);
  update();
}
