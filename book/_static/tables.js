// A table that is wider than the screen scrolls sideways. Say so above it, since a phone shows no scroll bar.
window.addEventListener("load", () => {
  for (const box of document.querySelectorAll("article .pst-scrollable-table-container")) {
    const hint = document.createElement("p");
    hint.className = "scroll-hint";
    hint.textContent = "This table scrolls sideways →";
    box.before(hint);
    new ResizeObserver(() => (hint.hidden = box.scrollWidth <= box.clientWidth + 1)).observe(box);
  }
});
