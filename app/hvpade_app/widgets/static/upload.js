function render({ model, el }) {
  const label = Object.assign(document.createElement("label"), {
    className: "hvpade-button hvpade-upload",
    textContent: model.get("label"),
    title: model.get("explanation"),
  });
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.setAttribute("aria-label", model.get("label"));
  input.addEventListener("change", async () => {
    const [file] = input.files;
    if (!file) return;
    const { name, size } = file;
    const { piece, limit } = model.get("_sizes");
    if (size === 0 || size > limit) {
      model.send({ name, size, start: 0 });
    } else {
      const content = await file.arrayBuffer();
      for (let start = 0; start < size; start += piece) {
        model.send({ name, size, start }, undefined, [content.slice(start, start + piece)]);
      }
    }
    // Choosing the same file again must count as a change.
    input.value = "";
  });
  label.append(input);
  el.append(label);
}

export default { render };
