// The list under a pipe, fittings or From cell. It only suggests: the server reads whatever is typed.
import { announce, guardClosing, make, placeBy } from "./dom.js";
import { gridViews, viewOf } from "./grid.js";

const page = document.getElementById("worksheet");
const fittings = JSON.parse(document.getElementById("fitting-words")?.textContent ?? "[]");
const list = make("div", { id: "suggestions", role: "listbox", ariaLabel: "Suggestions", tabIndex: 0, hidden: true });
document.querySelector("main").append(list);
let control = null;
let choices = [];
let active = -1;
let asked = 0;

export function close() {
  asked += 1;
  list.hidden = true;
  control?.removeAttribute("aria-activedescendant");
  control?.removeAttribute("aria-controls");
  if (control?.role) control.ariaExpanded = "false";
  control = null;
}

function put(cell, text) {
  cell.value = text;
  announce(cell, "input");
}

const use = (text) => (cell) => (put(cell, text), announce(cell, "change"));

function open(cell, offered) {
  close();
  if (cell !== document.activeElement || !offered.length) return;
  [control, choices, active] = [cell, offered, -1];
  list.replaceChildren(...choices.map((choice, n) =>
    make("div", { id: `suggestion-${n}`, role: "option", ariaSelected: "false", className: choice.extra ? "extra" : "", onclick: () => pick(n) },
      make("span", {}, choice.text), make("span", { className: "muted" }, choice.detail ?? ""))));
  list.hidden = false;
  list.scrollTop = 0;
  placeBy(list, cell);
  cell.setAttribute("aria-controls", list.id);
  if (cell.role) cell.ariaExpanded = "true";
}

function pick(n) {
  const [cell, choice] = [control, choices[n]];
  close();
  choice.pick(cell);
}

async function offerPipes(cell, query, legacy = false) {
  const ticket = ++asked;
  active = -1; // What is marked belongs to the words before these.
  let found = null;
  try {
    const response = await fetch(`${page.dataset.pipes}?q=${encodeURIComponent(query)}${legacy ? "&legacy" : ""}`, { headers: { Accept: "application/json" } });
    if (response.ok) found = await response.json();
  } catch {
    // With no connection there are no suggestions, and the typed words still do.
  }
  // A late list would move the mark off the pipe that the user is about to pick.
  if (ticket !== asked || (!list.hidden && active >= 0)) return;
  const none = found && !found.pipes.length;
  found ??= { pipes: [] };
  open(cell, [
    ...(none ? [{ text: "None matches. Try the size and one word, such as 2 pvc", extra: true, pick: () => {} }] : []),
    ...found.pipes.map((pipe) => ({ ...pipe, pick: use(pipe.text) })),
    ...(found.more ? [{ text: `${found.more} more: keep typing to narrow them`, extra: true, pick: () => {} }] : []),
    ...(legacy ? [] : [{ text: "Show legacy materials too", extra: true, pick: () => offerPipes(cell, query, true) }]),
    { text: "A pipe that is not in the tables…", extra: true, pick: typePipe },
  ]);
}

function offerFittings(cell) {
  const [, before, word] = cell.value.match(/^((?:.*[,;]\s*)?(?:\d+\s*[x×]\s*)?)(.*)$/s);
  const fitting = (each) => `${each.text} ${each.detail}`.includes(word.trim().toLowerCase());
  open(cell, fittings.filter(fitting).map((each) => ({ ...each, pick: (to) => put(to, before + each.text) })));
}

function offerRows(cell, query) {
  const names = gridViews().filter((view) => view !== viewOf(cell)).map((view) => view.controls.get("name").value.trim());
  const fitting = ["Source", ...names].filter((name) => name && name.toLowerCase().includes(query.trim().toLowerCase()));
  open(cell, fitting.map((text) => ({ text, pick: use(text) })));
}

function typePipe(cell) {
  const dialog = document.getElementById("typed-pipe");
  const form = dialog.querySelector("form");
  const [, size = "", material = "", figures = ""] = cell.value.match(/^([^"]+)"\s*(.+?)\s*\(typed:(.*)\)$/) ?? [];
  const known = { size, material, ...Object.fromEntries(figures.split(";").map((figure) => figure.trim().split(/ (.*)/, 2))) };
  for (const input of form.querySelectorAll("input")) input.value = known[input.name] ?? "";
  dialog.returnValue = "";
  const texts = () => JSON.stringify([...new FormData(form)]);
  const opened = texts();
  const mayClose = guardClosing(dialog, () => texts() !== opened);
  form.onsubmit = (event) => Boolean(event.submitter.value) || mayClose();
  dialog.onclose = () => {
    if (!dialog.returnValue) return;
    const { size, material, ...rest } = Object.fromEntries(new FormData(form));
    const given = Object.entries(rest).filter(([, value]) => value.trim()).map((pair) => pair.join(" "));
    use(`${size.replace(/"/g, "")}" ${material} (typed: ${given.join("; ")})`)(cell);
  };
  dialog.showModal();
}

const suggests = (cell) => cell.matches?.("[data-row] :is(.pipe, .fittings, .from):is(input, textarea)") && !cell.readOnly;

function offer(cell, typed) {
  if (cell.matches(".fittings")) offerFittings(cell);
  else if (cell.matches(".from")) offerRows(cell, typed ? cell.value : "");
  // A cell that holds a pipe offers the others of its size. Words that were refused offer their matches.
  else offerPipes(cell, (!typed && !cell.ariaInvalid && cell.value.match(/^[^"]+"/)?.[0]) || cell.value);
}

/** Returns true when the list has used the key. */
export function handleKey(event) {
  const cell = event.target;
  if (!suggests(cell)) return false;
  if (list.hidden) {
    if (event.key !== "ArrowDown" || !event.altKey) return false;
    offer(cell, false);
  } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    active = event.key === "ArrowDown" ? (active + 1) % choices.length : (active < 1 ? choices.length : active) - 1;
    [...list.children].forEach((option, n) => (option.ariaSelected = String(n === active)));
    list.children[active].scrollIntoView({ block: "nearest" });
    cell.setAttribute("aria-activedescendant", list.children[active].id);
  } else if (event.key === "Escape") {
    close();
  } else if (active >= 0 && (event.key === "Enter" || (event.key === "Tab" && !choices[active].extra))) {
    pick(active);
    return event.key === "Enter";
  } else {
    return false;
  }
  return true;
}

list.addEventListener("mousedown", (event) => event.preventDefault());
page.addEventListener("input", (event) => suggests(event.target) && event.detail !== "picked" && offer(event.target, true));
page.addEventListener("click", (event) => suggests(event.target) && list.hidden && offer(event.target, false));
page.addEventListener("focusout", close);
page.addEventListener("focusin", ({ target }) => {
  if (!suggests(target)) return;
  target.ariaAutoComplete = "list";
  if (target.tagName === "INPUT") Object.assign(target, { role: "combobox", ariaExpanded: "false" });
});
