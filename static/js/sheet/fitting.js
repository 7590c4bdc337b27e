// Keeps every cell readable: says when the grid must scroll, and sizes text cells where CSS cannot.
import { table } from "./columns.js";
import { onChange } from "./store.js";

function markWidth() {
  const frame = table.parentElement;
  frame.classList.toggle("is-wide", table.offsetWidth > frame.clientWidth + 1);
}

function fitHeights(cells = table.querySelectorAll("textarea")) {
  // All are reset, then all measured, then all set, so that the page is laid out only twice.
  for (const cell of cells) cell.style.height = "";
  const heights = [...cells].map((cell) => cell.scrollHeight);
  cells.forEach((cell, n) => (cell.style.height = `${heights[n]}px`));
}

if (table) {
  const watcher = new ResizeObserver(() => requestAnimationFrame(markWidth));
  watcher.observe(table);
  watcher.observe(table.parentElement);
  if (!CSS.supports("field-sizing", "content")) {
    onChange(() => requestAnimationFrame(() => fitHeights()));
    addEventListener("resize", () => fitHeights());
    table.addEventListener("input", ({ target }) => target.matches("textarea") && fitHeights([target]));
  }
}
