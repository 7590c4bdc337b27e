// One row on the page: its cells, its figures, and what is said under it.
import { controlsOf } from "./columns.js";
import { applyKind } from "./dom.js";

export class RowView {
  constructor(element, sheet) {
    this.element = element;
    this.id = element.dataset.row;
    this.controls = new Map(controlsOf(element).map((control) => [control.name, control]));
    this.problems = element.querySelector(".problems");
    this.problems.id = `problems-${sheet}-${this.id}`;
    element.view = this;
    applyKind(element);
  }

  label(key) {
    const control = this.controls.get(key);
    return control?.ariaLabel ?? control?.labels?.[0]?.textContent ?? key;
  }

  /** A cell's text in the words that the user sees. */
  wording(key, text) {
    return [...(this.controls.get(key)?.options ?? [])].find((option) => option.value === text)?.text || text || "blank";
  }

  drawCells(row, drafts) {
    const kind = drafts?.get("kind")?.text ?? row.typed.kind;
    for (const [key, control] of this.controls) {
      const text = drafts?.get(key)?.text ?? row.typed[key] ?? "";
      const isOff = control.dataset.kinds?.split(" ").includes(kind) === false;
      // A cell that does not apply keeps its text, in case its kind is chosen again.
      if (text || !isOff) setValue(control, text);
    }
    if (kind !== this.kind) applyKind(this.element);
    this.kind = kind;
    this.element.classList.toggle("new", Boolean(row.isNew));
    this.element.classList.toggle("waiting", Boolean(row.isWaiting && !row.isNew));
    this.element.classList.toggle("gone", Boolean(row.isGone));
    if (row.isNew) this.controls.get("name").placeholder = "New row";
    if (row.line && row.line !== this.line) this.drawFigures(row.line);
  }

  drawFigures(line) {
    this.line = line;
    for (const [key, control] of this.controls) {
      if (line.hints[key]) control.placeholder = line.hints[key];
      else control.removeAttribute("placeholder");
      if (!line.fixed.includes(key)) continue;
      Object.assign(control, { tabIndex: -1, [control.tagName === "SELECT" ? "disabled" : "readOnly"]: true });
      control.dataset.fixed = "";
    }
    this.element.querySelectorAll(".fig").forEach((cell, n) => cell.textContent !== line.figures[n] && (cell.textContent = line.figures[n]));
    this.element.querySelectorAll(".outcome").forEach((cell, n) => setHtml(cell, line.outcome[n]));
    setHtml(this.element.querySelector(".remarks"), line.remarks);
  }

  /** Mark the `wrong` and `wanted` cells, and show `lines` under the row. Unchanged lines are not announced again. */
  drawProblems(wrong, wanted, lines) {
    const signature = JSON.stringify([wrong, wanted, lines.map((line) => line.textContent)]);
    if (signature === (this.signature ?? "[[],[],[]]")) return;
    this.signature = signature;
    for (const [key, control] of this.controls) {
      const folded = control.closest("details");
      if (folded && (wrong.includes(key) || wanted.includes(key))) folded.open = true;
      control.ariaInvalid = wrong.includes(key) ? "true" : null;
      control.classList.toggle("wanted", wanted.includes(key));
      if (wrong.includes(key) || wanted.includes(key)) control.setAttribute("aria-describedby", this.problems.id);
      else control.removeAttribute("aria-describedby");
    }
    this.problems.replaceChildren(...lines);
  }
}

/** In the focused cell, the cursor or the selection stays as it was. */
function setValue(control, value) {
  if (control.value === value) return;
  if (control.tagName === "SELECT" && ![...control.options].some((option) => option.value === value)) control.add(new Option(value));
  const { selectionStart: start, selectionEnd: end, value: old } = control;
  control.value = value;
  if (control !== document.activeElement || !control.select) return;
  if (start === 0 && end === old.length) control.select();
  else if (start < old.length) control.setSelectionRange(start, end);
}

function setHtml(element, html) {
  if (element && element.lastHtml !== html) element.innerHTML = element.lastHtml = html;
}
