// Put ahead of each module that needs it: anywidget modules cannot import one another.

function makeButton(label, title, onClick) {
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    className: "hvpade-button",
    textContent: label,
    title,
  });
  button.addEventListener("click", onClick);
  return button;
}

function saveBlob(blob, name) {
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(blob),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
