// What a list of rows looks like once some waiting changes are made. Nothing here touches the page.
//
// A row is { id, sheet, typed, parent }, where `typed` is its text by cell. It `isNew` until the server
// has it, and `isGone` once someone has deleted it there. A new row `isLast` if it was begun at the foot.
// A change is one of add, save, copy, move, delete, restore, undo, redo and refresh.
import { COLUMNS, GRID } from "./columns.js";

export const SOURCE = "Source";

export const find = (rows, id) => rows.find((row) => row.id === id);
export const isBlank = (row) => row.isNew && !Object.keys(row.entered).length;
export const isStored = (row) => row.sheet === GRID && !row.isNew && !row.isGone;
export const rowsAbove = (rows, row) => rows.slice(0, rows.indexOf(row)).filter((each) => each.sheet === GRID);
export const rowsBelow = (rows, row) => rows.slice(rows.indexOf(row) + 1);

/** The nearest row above that has been typed in. A new row starts from it, and is fed by it. */
export const rowAbove = (rows, row) => rowsAbove(rows, row).findLast((each) => !isBlank(each) && !each.isGone);

/** The cells that a new row still needs. */
export function missing(row) {
  const lacks = ({ key, required, kinds }) => required && (!kinds || kinds.includes(row.typed.kind)) && !row.typed[key].trim();
  return row.isNew ? COLUMNS.filter(lacks).map(({ key }) => key) : [];
}

/** Where a new row stands and what it inherits, as the page shows them. That is what is saved. */
export function placeOf(rows, row) {
  const below = row.isLast ? null : rowsBelow(rows, row).find(isStored);
  const inherited = Object.entries(row.typed).filter(([key, text]) => text && key !== "from" && !(key in row.entered));
  return { after: rowAbove(rows, row)?.id ?? "", below: below?.id ?? "", inherited: Object.fromEntries(inherited) };
}

/** Put `row` under the row whose id is `above`, or else at the top of the grid. */
export function putUnder(rows, row, above) {
  remove(rows, row);
  const index = rows.findIndex((each) => each.id === above);
  rows.splice(index < 0 ? rows.filter((each) => each.sheet !== GRID).length : index + 1, 0, row);
}

export function remove(rows, row) {
  if (rows.includes(row)) rows.splice(rows.indexOf(row), 1);
}

/** A copy of `stored` with the `refused` cells shown in it, and the `waiting` changes made in turn. */
export function project(stored, refused, waiting) {
  const rows = stored.map((row) => ({ ...row, typed: { ...row.typed }, storedText: row.typed, entered: {} }));
  for (const change of refused) enter(find(rows, change.row), change.cells);
  for (const change of waiting) {
    const row = find(rows, change.row);
    if (row || ["add", "undo", "redo"].includes(change.type)) EFFECTS[change.type]?.(rows, row, change);
  }
  const names = new Map(rows.map((row) => [row.id, row.typed.name]));
  for (const row of rows) {
    if (row.isNew) inherit(rows, row);
    else if ("from" in row.typed && !row.keepsFromText) row.typed.from = row.parent ? (names.get(row.parent) ?? row.typed.from) : SOURCE;
  }
  return rows;
}

/** A cell whose text is null goes back to what it was. */
function enter(row, cells) {
  for (const [key, text] of row ? Object.entries(cells) : []) {
    const canBeBlank = !row.isNew || (key !== "from" && COLUMNS.find((column) => column.key === key)?.inherits);
    if (text === null || (!text && !canBeBlank)) delete row.entered[key];
    else row.entered[key] = text;
    row.typed[key] = row.entered[key] ?? row.storedText[key] ?? "";
    if (key === "from") row.keepsFromText = key in row.entered;
  }
}

function inherit(rows, row) {
  const above = rowAbove(rows, row);
  for (const { key, start, first = start, inherits } of COLUMNS) {
    row.typed[key] = row.entered[key] ?? (!above ? first : inherits ? above.typed[inherits] : start);
  }
  if (!("role" in row.typed) || "role" in row.entered) return;
  // A well's first row is its drop pipe, and the row after that is out of the well.
  if (above?.typed.role === "well") row.typed.role = "main";
  else if (!above && rows.find((each) => each.sheet === "source").typed.kind === "well") row.typed.role = "well";
}

/** Have From follow the row that it names, so that it shows that row's later names too. */
function linkFrom(rows, row) {
  const text = row.entered.from.trim();
  const stored = rows.filter(isStored);
  const named = stored.find((each) => each.typed.name === text) ?? stored.find((each) => each.typed.name.toLowerCase() === text.toLowerCase());
  if (named || text.toLowerCase() === SOURCE.toLowerCase()) Object.assign(row, { parent: named?.id ?? "", keepsFromText: false });
}

const stem = (name) => name.replace(/ \d{1,4}$/, "");

/** As the server will name a copy. */
function freeName(rows, name) {
  const taken = new Set(rows.filter(isStored).map((row) => row.typed.name));
  let number = 2;
  while (taken.has(`${stem(name)} ${number}`)) number += 1;
  return name && `${stem(name)} ${number}`;
}

/** Turn each row of a saved step from its state on one side to that on the other, unless it has changed since. */
function replay(rows, step, from, to) {
  for (const [id, sides] of Object.entries(step.difference)) {
    const [was, next] = [sides[from], sides[to]];
    const row = find(rows, id);
    if (!next) {
      remove(rows, row);
    } else if (!was && (!row || row.isGone)) {
      remove(rows, row);
      putUnder(rows, { id, sheet: GRID, typed: { ...next.typed }, storedText: next.typed, parent: next.parent, entered: {}, isWaiting: true }, next.above);
    } else if (was && row) {
      for (const key in next.typed) if (row.typed[key] === was.typed[key] && !(key in row.entered)) row.typed[key] = next.typed[key];
      if (row.parent === was.parent) row.parent = next.parent;
      if (step.moved === id) putUnder(rows, row, next.above);
    }
  }
}

const EFFECTS = {
  add(rows, existing, { row: id, above, isLast }) {
    if (existing) return;
    const row = { id, sheet: GRID, typed: {}, storedText: {}, entered: {}, parent: "", isNew: true, isLast, seen: { version: 0, typed: {} } };
    if (above === "" || find(rows, above)) putUnder(rows, row, above);
    else rows.push(row);
  },
  save(rows, row, { cells, place }) {
    enter(row, cells);
    row.isWaiting = true;
    const creates = row.isNew && place && !find(rows, place.after)?.isNew;
    if (creates) {
      const blanks = Object.fromEntries(COLUMNS.map(({ key }) => [key, ""]));
      Object.assign(row, { isNew: false, parent: place.after, typed: { ...blanks, ...place.inherited, ...row.entered } });
    }
    if (!row.isNew && row.keepsFromText && (creates || "from" in cells)) linkFrom(rows, row);
    // A row that is put into a run becomes part of it.
    const below = creates && place.after && row.parent === place.after && find(rows, place.below);
    if (below?.parent === row.parent) below.parent = row.id;
  },
  copy(rows, row, { copy: id }) {
    if (find(rows, id) || row.isNew) return;
    const isKin = (each) => stem(each.typed.name) === stem(row.typed.name) && each.parent === row.parent;
    const below = rowsBelow(rows, row).filter(isStored);
    const end = below.findIndex((each) => !isKin(each));
    const typed = { ...row.typed, name: freeName(rows, row.typed.name) };
    const copy = { id, sheet: GRID, typed, storedText: typed, parent: row.parent, entered: {}, isWaiting: true };
    putUnder(rows, copy, (below.slice(0, end < 0 ? undefined : end).at(-1) ?? row).id);
  },
  move(rows, row, { past, direction }) {
    const other = find(rows, past);
    if (!other) return;
    remove(rows, row);
    rows.splice(rows.indexOf(other) + (direction === "down"), 0, row);
    row.isWaiting = true;
  },
  delete(rows, row) {
    remove(rows, row);
    for (const each of rows) if (each.parent === row.id) each.parent = row.parent;
  },
  undo(rows, _, { step }) {
    for (const id of step.adds) if (find(rows, id)?.isNew) remove(rows, find(rows, id));
    replay(rows, step, "after", "before");
  },
  redo: (rows, _, { step }) => replay(rows, step, "before", "after"),
};
