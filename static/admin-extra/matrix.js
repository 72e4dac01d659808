// Arrow keys move between the cells of the plan matrix.
"use strict";

document.addEventListener("keydown", (event) => {
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
  const cell = event.target.closest(".matrix td");
  if (!step || !cell || event.altKey || event.metaKey) return;
  event.preventDefault();
  const { rows } = cell.closest("tbody");
  let [row, column] = [cell.parentElement.sectionRowIndex, cell.cellIndex];
  let next;
  do {
    next = rows[(row += step[0])]?.cells[(column += step[1])];
  } while (next && !next.querySelector("a"));
  next?.querySelector("a").focus();
});
