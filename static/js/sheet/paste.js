// Cells pasted from a spreadsheet spread right and down, as they would there. A blank cell clears its target.
import { GRID, table } from "./columns.js";
import { newId } from "./dom.js";
import { gridViews, viewOf } from "./grid.js";
import { notify } from "./notices.js";
import { beginStep, changed, claimRow, dropDraft, enqueue, shownRow, state } from "./store.js";
import { isOpenCell } from "./typing.js";

const MOST_ROWS = 100;
const NEVER_BLANK = ["name", "from"];

class Misfit extends Error {}

/** The pasted rectangle. Only the last line break goes, since blank cells and lines at its end count. */
function readCells(text) {
  const unquoted = (cell) => cell.trim().replace(/^"(.*)"$/, (_, inner) => inner.replaceAll('""', '"'));
  const lines = text.replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/).map((line) => line.split("\t").map(unquoted));
  const width = lines.reduce((widest, line) => Math.max(widest, line.length), 0);
  return lines.length > MOST_ROWS ? lines : lines.map((line) => [...line, ...Array(width - line.length).fill("")]);
}

/** What `text` sets a cell to, or undefined if it leaves the cell alone. */
function valueFor(view, key, text) {
  const control = view.controls.get(key);
  if (!text && (!control || NEVER_BLANK.includes(key) || "fixed" in control.dataset)) return undefined;
  if (!control) throw new Misfit(`“${text}” falls beyond the last typed column.`);
  if ("fixed" in control.dataset) throw new Misfit(`${view.label(key)} of “${shownRow(view.id).typed.name}” follows its segment.`);
  if (control.tagName !== "SELECT") return text;
  const option = [...control.options].find((each) => each.text.toLowerCase() === text.toLowerCase());
  if (!option && text) throw new Misfit(`“${text}” falls under ${view.label(key)}, and is not one of its choices.`);
  return option?.value;
}

/** For each pasted line, its row if there is one, and the cells that it sets. */
function plan(first, key, lines) {
  if (lines.length > MOST_ROWS) throw new Misfit(`It has ${lines.length} rows, and the grid takes ${MOST_ROWS} at a time.`);
  const views = gridViews().slice(gridViews().indexOf(first));
  const keys = [...first.controls.keys()].slice([...first.controls.keys()].indexOf(key));
  return lines.map((line, down) => {
    // The blank row at the foot stands in for rows that are not there yet.
    const row = views[down] && shownRow(views[down].id);
    const cells = line.flatMap((text, across) => {
      const value = valueFor(views[down] ?? views.at(-1), keys[across], text);
      // In a new row a blank leaves what is inherited, and clears only what was typed.
      if (value === "" && (!row || row.isNew)) return row && keys[across] in row.entered ? [[keys[across], null]] : [];
      return value === undefined ? [] : [[keys[across], value]];
    });
    return { row, cells, covers: keys.slice(0, line.length) };
  });
}

function countReplaced(changes) {
  const replaces = (row, [key, value]) => (!row.isNew || key in row.entered) && ![value, ""].includes(row.typed[key]);
  return changes.flatMap(({ row, cells }) => cells.filter((cell) => row && replaces(row, cell))).length;
}

function apply(changes, cell) {
  const step = beginStep({ cell });
  for (const { row, cells, covers } of changes) {
    const id = row?.id ?? newId();
    for (const key of covers) dropDraft(id, key);
    if (!cells.length) continue;
    if (row) claimRow(id, step);
    else enqueue({ type: "add", row: id, isLast: true, step });
    if (state.problems.get(id)?.lead) state.problems.delete(id);
    enqueue({ type: "save", row: id, cells: Object.fromEntries(cells), step });
  }
}

table?.addEventListener("paste", (event) => {
  const control = event.target;
  const lines = readCells(event.clipboardData.getData("text/plain"));
  if (lines.flat().length < 2 || !isOpenCell(control)) return;
  event.preventDefault();
  const view = viewOf(control);
  try {
    const changes = plan(view, control.name, lines);
    const replaced = countReplaced(changes);
    if (replaced < 2 || confirm(`Replace what is typed in ${replaced} cells?`)) apply(changes, [view.id, control.name]);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const wayOut = GRID === "segments" ? " For headings, or columns in another order, choose Pipeline, then Paste rows from a spreadsheet." : "";
    if (state.problems.has(view.id) && !state.problems.get(view.id).lead) notify(`Not pasted. ${error.message}${wayOut}`);
    else state.problems.set(view.id, { lead: "Nothing was pasted.", errors: { "": `${error.message}${wayOut}` } });
  }
  changed();
});
