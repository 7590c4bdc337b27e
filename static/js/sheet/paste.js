// Cells pasted from a spreadsheet spread right and down, as they would there.
import { applyKind } from "./dom.js";
import { addRow, gridRows, rowOf, table, tidy } from "./grid.js";
import { save } from "./saving.js";
import { forget, record } from "./undo.js";

const MOST_ROWS = 100;

class Misfit extends Error {}

function readCells(text) {
  const unquoted = (cell) => cell.trim().replace(/^"(.*)"$/, (_, inner) => inner.replaceAll('""', '"'));
  return text.trimEnd().split(/\r\n|\r|\n/).map((line) => line.trimEnd().split("\t").map(unquoted));
}

/** What `text` sets a cell to. A row that is not there yet is stood in for by the blank row. */
function valueFor(row, key, text) {
  const control = row.controls.get(key);
  if (!control) throw new Misfit(`“${text}” falls beyond the last typed column.`);
  if (control.tagName !== "SELECT") return text;
  const option = [...control.options].find((each) => each.text.toLowerCase() === text.toLowerCase());
  if (!option && text) throw new Misfit(`“${text}” falls under ${row.label(key)}, and is not one of its choices.`);
  return option?.value ?? control.value;
}

/** For each pasted line, its row if there is one, and the [key, value] of each cell that it changes. */
function plan(first, key, lines) {
  if (lines.length > MOST_ROWS) throw new Misfit(`It has ${lines.length} rows, and the grid takes ${MOST_ROWS} at a time.`);
  const rows = gridRows().slice(gridRows().indexOf(first));
  const keys = [...first.controls.keys()];
  return lines.map((line, down) => {
    const like = rows[down] ?? rows.at(-1);
    const cells = line.flatMap((text, across) => {
      const to = keys[keys.indexOf(key) + across];
      const value = valueFor(like, to, text);
      if ("fixed" in like.controls.get(to).dataset) throw new Misfit(`${like.label(to)} of “${like.saved.name}” follows its segment.`);
      return like.isNew && !text ? [] : [[to, value]];
    });
    return { row: rows[down], cells };
  });
}

function countReplaced(changes) {
  const replaces = (row, [key, value]) => (!row.isNew || row.own.has(key)) && ![value, ""].includes(row.controls.get(key).value);
  return changes.flatMap(({ row, cells }) => cells.filter((cell) => row && replaces(row, cell))).length;
}

function apply(changes) {
  const replaced = [];
  const rows = changes.filter(({ cells }) => cells.length).map(({ row = addRow(), cells }) => {
    for (const [key, value] of cells) {
      replaced.push([row.controls.get(key), row.controls.get(key).value]);
      row.controls.get(key).value = value;
      row.own.add(key);
    }
    row.typing = null;
    applyKind(row.element);
    return row;
  });
  if (rows.some((row) => row.isNew)) forget();
  else record(replaced);
  tidy();
  for (const row of rows) {
    row.remember();
    save(row);
  }
}

table?.addEventListener("paste", (event) => {
  const lines = readCells(event.clipboardData.getData("text/plain"));
  const row = rowOf(event.target);
  if (lines.flat().length < 2 || !row?.controls.has(event.target.name) || event.target.readOnly) return;
  event.preventDefault();
  try {
    const changes = plan(row, event.target.name, lines);
    const replaced = countReplaced(changes);
    if (replaced < 2 || confirm(`Replace what is typed in ${replaced} cells?`)) apply(changes);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const wayOut = table.dataset.sheet === "segments" ? " For headings, or columns in another order, choose Pipeline, then Paste rows from a spreadsheet." : "";
    row.show({ "": `Nothing was pasted. ${error.message}${wayOut}` });
  }
});
