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

// anywidget drops the listener by which any other widget follows `add_class` and `remove_class`.
function followHidden(model, el) {
  model.on("change:_dom_classes", () => {
    el.classList.toggle("hvpade-hidden", model.get("_dom_classes").includes("hvpade-hidden"));
  });
}

function saveBlob(blob, name) {
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(blob),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
