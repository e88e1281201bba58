// The grid on which a table is typed, pasted or moved. Values that are moved off it are kept until it is saved.
"use strict";

const editor = document.getElementById("editor");
const data = (name) => JSON.parse(editor.dataset[name]);
const [entries, tables, levels, nodes] = ["entries", "tables", "levels", "nodes"].map(data);
const fields = [...editor.querySelectorAll(".entry tr")].slice(1).map((row) => [...row.querySelectorAll("input")]);
const everyField = fields.flat();
const onTheGrid = ({ i, j, ...entry }) => ({ x: nodes.indexOf(i), y: levels.indexOf(j), ...entry });
let cells = entries.map(onTheGrid);

let isChanged = false;

const isOnGrid = ({ x, y }) => Boolean(fields[y]?.[x]);
const cellAt = (x, y) => cells.find((cell) => cell.x === x && cell.y === y);
const unchecked = () => editor.querySelector(".odd");

function show() {
  for (const field of everyField) field.value = "";
  for (const cell of cells.filter(isOnGrid)) fields[cell.y][cell.x].value = cell.text;
  const isBoxed = cells.some((cell) => cell.boxed);
  fields.forEach((row, y) => row.forEach((field, x) => {
    const isMissing = isBoxed && !field.closest(".given") && levels[y] > 0;
    field.classList.toggle("odd", Boolean(cellAt(x, y) ? cellAt(x, y).odd : isMissing));
  }));
  const outside = cells.filter((cell) => !isOnGrid(cell)).map((cell) => cell.text);
  document.getElementById("outside").textContent = outside.length
    ? `Off the grid, and left out (${outside.length}): ${outside.slice(0, 20).join(", ")}`
    : "";
}

function put(x, y, text, from = {}) {
  cells = cells.filter((cell) => cell.x !== x || cell.y !== y);
  if (text.trim()) cells.push({ source: null, place: null, ...from, x, y, text: text.trim() });
  isChanged = true;
}

// Values that were read from a box. They never replace what was typed, nor anything if they are added.
function take(found, isAdded) {
  if (!isAdded) cells = cells.filter((cell) => cell.typed);
  for (const cell of found.map(onTheGrid).filter(({ x, y }) => !cellAt(x, y))) {
    put(cell.x, cell.y, cell.text, { ...cell, boxed: true });
  }
  show();
  unchecked()?.focus();
}

function check(x, y) {
  fields[y][x].classList.remove("odd");
  if (cellAt(x, y)) cellAt(x, y).odd = false;
}

function reversed(axis) {
  const all = cells.map((cell) => cell[axis]);
  const sum = Math.min(...all) + Math.max(...all);
  return cells.map((cell) => ({ ...cell, [axis]: sum - cell[axis] }));
}

const shifted = (dx, dy) => cells.map((cell) => ({ ...cell, x: cell.x + dx, y: cell.y + dy }));
const MOVES = {
  up: () => shifted(0, -1),
  down: () => shifted(0, 1),
  left: () => shifted(-1, 0),
  right: () => shifted(1, 0),
  transpose: () => cells.map((cell) => ({ ...cell, x: cell.y, y: cell.x })),
  flip: () => reversed("y"),
  mirror: () => reversed("x"),
  clear: () => [],
};

function rowsOf(text) {
  const lines = text.split(/\r?\n|\r/).filter((line) => line.trim() && !/^[\s|:]*(-{3,}[\s|:]*)+$/.test(line));
  const separator = ["\t", "|", ";", "&"].find((mark) => text.includes(mark));
  // Where spaces alone part the values, a comma is a decimal mark.
  const commas = text.includes(",") && (text.includes(".") || !/\d +[-\d]/.test(text));
  return lines.map((line) => {
    const bare = separator === "\t" ? line : line.trim().replace(/^[|[]+\s*|\s*(\||\]+,?|\\\\)$/g, "");
    return bare.split(separator ?? (commas ? "," : /\s+/));
  });
}

editor.addEventListener("click", ({ target }) => {
  if (!target.dataset.move) return;
  cells = MOVES[target.dataset.move]();
  show();
});

document.getElementById("start")?.addEventListener("change", ({ target }) => {
  if (target.value === "") return;
  const table = Number(target.value);
  cells = tables[table]
    .flatMap((row, y) => row.map((text, x) => ({ x, y, text, source: [table, y, x] })))
    .filter((cell) => cell.text);
  show();
});

fields.forEach((row, y) => row.forEach((field, x) => {
  field.addEventListener("input", () => {
    put(x, y, field.value, { ...cellAt(x, y), typed: true });
    check(x, y);
  });
  field.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text");
    if (!/[\s|;]|\..*,/.test(text.trim())) return;
    event.preventDefault();
    rowsOf(text).forEach((values, down) => values.forEach((value, across) => put(x + across, y + down, value, { typed: true })));
    show();
  });
  field.addEventListener("keydown", (event) => {
    const wasOdd = field.classList.contains("odd");
    if (event.key === "Enter") check(x, y);
    const next = {
      Enter: (wasOdd && unchecked()) || (everyField[everyField.indexOf(field) + 1] ?? field.form.elements.why),
      ArrowDown: fields[y + 1]?.[x],
      ArrowUp: fields[y - 1]?.[x],
    }[event.key];
    if (!next) return;
    event.preventDefault();
    next.select();
    next.focus();
  });
}));

editor.querySelector("form").addEventListener("submit", (event) => {
  const { target } = event;
  if (unchecked()) {
    event.preventDefault();
    document.getElementById("boxed").textContent = "Not saved yet: correct each cell in colour, or press Enter in it if it is as written.";
    return unchecked().focus();
  }
  isChanged = false;
  const placed = cells.filter(isOnGrid).map(({ x, y, text, source, place }) => ({ i: nodes[x], j: levels[y], text, source, place }));
  target.elements.value.value = JSON.stringify(placed);
});

addEventListener("beforeunload", (event) => isChanged && event.preventDefault());

show();
if (!cells.length) everyField[0].focus();
