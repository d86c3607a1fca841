// What the site needs on a small screen, and CSS alone cannot do.
addEventListener("DOMContentLoaded", () => {
  // A picture links to its own file, where a browser can zoom.
  for (const picture of document.querySelectorAll("article img:not(a img)")) {
    const link = Object.assign(document.createElement("a"), { href: picture.src, className: "enlarge" });
    picture.replaceWith(link);
    link.append(picture);
  }

  // On a phone each row of the manual's tables is a card, whose cells need their headings.
  for (const table of document.querySelectorAll("table.docutils")) {
    const headings = [...table.querySelectorAll("thead th")].map((th) => th.textContent.trim());
    table.classList.toggle("cards", headings.length > 2);
    for (const cell of table.querySelectorAll("td")) cell.dataset.heading = headings[cell.cellIndex] ?? "";
  }

  // A table that is wider than the page says so, and can be scrolled from the keyboard.
  for (const table of document.querySelectorAll("article table")) {
    const frame = table.parentElement;
    const note = Object.assign(document.createElement("p"), { className: "scrolls", hidden: true });
    note.textContent = "This table scrolls sideways →";
    frame.before(note);
    new ResizeObserver(() => {
      note.hidden = frame.scrollWidth <= frame.clientWidth + 1;
      frame.classList.toggle("scrolling", !note.hidden);
      frame.tabIndex = note.hidden ? -1 : 0;
    }).observe(frame);
  }
});
