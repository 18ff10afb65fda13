function render({ model, el }) {
  // Every view of the widget hears the answer; only the one that asked saves it.
  const ticket = Math.random().toString(36);
  const save = (answer, buffers) => {
    if (answer.ticket === ticket) saveBlob(new Blob(buffers), answer.name);
  };
  el.append(makeButton(model.get("label"), model.get("explanation"), () => model.send(ticket)));
  followHidden(model, el);
  model.on("msg:custom", save);
  return () => model.off("msg:custom", save);
}

export default { render };
