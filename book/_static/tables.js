// Keep tables readable on a phone.

// A table with a cell longer than this is prose, and not figures.
const LONGEST_BRIEF_CELL = 80;

// On a narrow screen, book.css turns each row of such a table into a block of labelled lines.
function prepareToStack(table) {
  const cells = [...table.querySelectorAll("td")];
  if (!table.tHead || !cells.some((cell) => cell.textContent.length > LONGEST_BRIEF_CELL)) return;
  table.classList.add("stacks");
  for (const cell of cells) cell.dataset.label = table.tHead.rows[0].cells[cell.cellIndex].textContent.trim();
}

// Any other wide table scrolls sideways. Say so above it, since a phone shows no scroll bar.
function addScrollHint(box) {
  const hint = document.createElement("p");
  hint.className = "scroll-hint";
  hint.textContent = "This table scrolls sideways →";
  box.before(hint);
  new ResizeObserver(() => (hint.hidden = box.scrollWidth <= box.clientWidth + 1)).observe(box);
}

window.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll("article table").forEach(prepareToStack);
  document.querySelectorAll("article .pst-scrollable-table-container").forEach(addScrollHint);
});
