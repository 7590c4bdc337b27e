// One row of typed cells: what the server holds, what differs from it, and what is wrong with that.
import { applyKind, button, make } from "./dom.js";

const STORE = `gradeline:${document.getElementById("worksheet").dataset.user}:${location.pathname}:`;

export class Row {
  constructor(element, sheet) {
    this.element = element;
    this.sheet = sheet;
    this.id = element.dataset.row;
    this.version = Number(element.dataset.version);
    this.controls = new Map([...element.querySelectorAll("input, select, textarea")].map((c) => [c.name, c]));
    this.saved = Object.fromEntries([...this.controls].map(([key, c]) => [key, initialValue(c)]));
    this.own = new Set(); // the cells of a new row that were typed rather than inherited
    this.typing = null; // the cell that is half typed, which must not be sent yet
    this.refused = false;
    this.problems = element.querySelector(".problems");
    this.problems.id = `problems-${sheet}-${this.id}`;
    element.row = this;
    applyKind(element);
  }

  get isNew() {
    return this.version === 0;
  }

  /** The cells whose text the server does not have. */
  get unsaved() {
    if (this.isNew && !this.own.size) return [];
    const differs = (key, control) =>
      this.isNew ? this.own.has(key) || (control.value && key !== "from") : control.value !== this.saved[key];
    return [...this.controls].filter(([key, c]) => !c.disabled && !c.readOnly && differs(key, c)).map(([key]) => key);
  }

  get missing() {
    const lacks = ([key, c]) => c.ariaRequired && !c.disabled && (!c.value.trim() || key === this.typing);
    return this.isNew ? [...this.controls].filter(lacks).map(([key]) => key) : [];
  }

  label(key) {
    const control = this.controls.get(key);
    return control?.ariaLabel ?? control?.labels?.[0]?.textContent ?? key;
  }

  /** Take the server's version of this row. `sent` is what it has just accepted from here. */
  adopt(line, sent) {
    if (sent) {
      if (this.isNew) for (const [key, c] of this.controls) if (!this.own.has(key)) this.saved[key] = c.value;
      Object.assign(this.saved, sent);
      this.version = line.version;
      this.refused = false;
      this.show();
    }
    const unsaved = this.unsaved;
    // Typed cells stay on the version that they were typed against, so that the server can refuse them.
    if (!unsaved.length || line.version === this.version) this.take(line, unsaved);
    for (const [key, control] of this.controls) {
      if (line.hints[key]) control.placeholder = line.hints[key];
      else control.removeAttribute("placeholder");
    }
    this.element.querySelectorAll(".fig").forEach((cell, n) => (cell.textContent = line.figures[n]));
    this.element.querySelectorAll(".outcome").forEach((cell, n) => setHtml(cell, line.outcome[n]));
    setHtml(this.element.querySelector(".remarks"), line.remarks);
    this.remember();
  }

  take(line, keep = []) {
    this.version = line.version;
    this.element.classList.remove("new");
    for (const [key, control] of this.controls) {
      this.saved[key] = line.typed[key] ?? "";
      if (!keep.includes(key) && (!control.classList.contains("off") || this.saved[key])) setValue(control, this.saved[key]);
      if (line.fixed.includes(key)) {
        Object.assign(control, { tabIndex: -1, [control.tagName === "SELECT" ? "disabled" : "readOnly"]: true });
        control.dataset.fixed = "";
      }
    }
    applyKind(this.element);
  }

  /** Say what is wrong, by cell, and what is not typed yet. With neither, clear what was said. */
  show(errors = {}, missing = []) {
    for (const [key, control] of this.controls) {
      control.ariaInvalid = key in errors ? "true" : null;
      control.classList.toggle("wanted", missing.includes(key));
      if (key in errors || missing.includes(key)) control.setAttribute("aria-describedby", this.problems.id);
      else control.removeAttribute("aria-describedby");
    }
    const lines = Object.entries(errors).map(([key, message]) =>
      make("p", { className: "error", role: "alert" }, make("b", {}, key ? `Not saved. ${this.label(key)}: ` : "Not saved. "), message),
    );
    if (missing.length) {
      lines.push(make("p", { className: "muted" }, `Not saved yet. It needs: ${missing.map((key) => this.label(key)).join(", ")}.`));
    }
    this.problems.replaceChildren(...lines);
  }

  /** Show a colleague's values beside these. `line` is absent if they deleted the row. */
  showConflict(answer, line, resolved) {
    const shown = (key, value) => [...(this.controls.get(key).options ?? [])].find((o) => o.value === value)?.text || value || "blank";
    const cells = (tag, ...texts) => make("tr", {}, ...texts.map((text) => make(tag, {}, text)));
    const keys = line ? [...this.controls].filter(([key, c]) => !c.disabled && c.value !== (line.typed[key] ?? "")).map(([key]) => key) : [];
    const mine = (key) => (this.unsaved.includes(key) ? shown(key, this.controls.get(key).value) : "not changed, so theirs stays");
    const table = make("table", { className: "data" }, make("thead", {}, cells("th", "Cell", "Theirs", "Yours")),
      make("tbody", {}, ...keys.map((key) => cells("td", this.label(key), shown(key, line.typed[key]), mine(key)))));
    const settle = (keepMine) => () => {
      if (line) this.take(line, keepMine ? this.unsaved : []);
      else Object.assign(this, { version: 0, own: new Set(keepMine ? this.controls.keys() : []) });
      this.refused = false;
      this.show();
      this.remember();
      resolved(keepMine || line);
    };
    this.problems.replaceChildren(make("div", { className: "alert alert-warning conflict", role: "alert" },
      make("p", {}, make("b", {}, "Not saved. "), `${answer.stale} The last change to the project was by ${answer.by}.`),
      line ? table : "",
      make("div", { className: "toolbar" }, button(line ? "Save mine" : "Put it back", settle(true)), button(line ? "Keep theirs" : "Leave it deleted", settle(false)))));
  }

  /** Keep unsaved text in the browser, through a reload, a crash or a sign-in. */
  remember() {
    const keys = this.isNew && this.own.size ? [...this.controls.keys()].filter((key) => this.own.has(key) || key !== "from") : this.unsaved;
    const cells = Object.fromEntries(keys.map((key) => [key, this.controls.get(key).value]));
    const words = `${this.controls.get("name")?.value || "A row"}. ${keys.map((key) => `${this.label(key)}: ${cells[key] || "blank"}`).join("; ")}`;
    const after = this.element.previousElementSibling?.dataset.row;
    try {
      if (!keys.length) localStorage.removeItem(`${STORE}${this.sheet}:${this.id}`);
      else localStorage.setItem(`${STORE}${this.sheet}:${this.id}`, JSON.stringify({ sheet: this.sheet, id: this.id, version: this.version, after, cells, words, own: [...this.own], at: Date.now() }));
    } catch {
      // Storage is off or full. The text is still on the page, and leaving it asks first.
    }
  }

  discard() {
    Object.assign(this, { version: 0, own: new Set(), typing: null });
    this.remember();
    this.element.remove();
  }

  restore(kept) {
    for (const [key, value] of Object.entries(kept.cells)) if (this.controls.has(key)) this.controls.get(key).value = value;
    this.own = new Set(kept.own);
    applyKind(this.element);
    if (this.unsaved.length) this.version = kept.version || (this.isNew ? 0 : this.version);
    this.remember();
  }
}

/** What was typed on this page and never saved, oldest first. */
export function keptRows() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(STORE));
    return keys.map((key) => ({ ...JSON.parse(localStorage[key]), forget: () => localStorage.removeItem(key) })).sort((a, b) => a.at - b.at);
  } catch {
    return [];
  }
}

function initialValue(control) {
  if (control.tagName !== "SELECT") return control.defaultValue;
  return (control.querySelector("[selected]") ?? control.options[0]).value;
}

export function setValue(control, value) {
  if (control.value === value) return;
  if (control.tagName === "SELECT" && ![...control.options].some((option) => option.value === value)) control.add(new Option(value));
  control.value = value;
  if (control === document.activeElement) control.select?.();
}

function setHtml(element, html) {
  if (element && element.lastHtml !== html) element.innerHTML = element.lastHtml = html;
}
