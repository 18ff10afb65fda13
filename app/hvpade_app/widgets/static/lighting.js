// Pointing at a form lights it in every panel. Put ahead of plot.js.
//
// A trace names its form in `meta`, or its points' forms in a list there or in `customdata`; an
// annotation in `name`; and HTML in `data-form`. `layout.meta.copies` says which curve stands for
// a form that is not drawn itself.

function formOf(trace, point) {
  const each = [trace.meta, trace.customdata].find(Array.isArray);
  return each ? each[point] : trace.meta;
}

function announceForm(source, form) {
  const page = source.closest(".hvpade");
  if (!page || (page.dataset.lit ?? "") === (form ?? "")) return;
  page.dataset.lit = form ?? "";
  for (const named of page.querySelectorAll("[data-form]")) {
    (named.closest("tr") ?? named).classList.toggle("hvpade-lit", named.dataset.form === form);
  }
  for (const canvas of page.querySelectorAll(".hvpade-canvas[data-draws]")) light(canvas);
}

// Classes on what plotly has drawn, since restyling would draw every plot again.
function light(canvas) {
  const lit = canvas.closest(".hvpade")?.dataset.lit;
  const wanted = canvas.layout.meta?.copies?.[lit] ?? lit;
  const parts = [];
  for (const group of canvas.querySelectorAll(".cartesianlayer .trace")) {
    const trace = canvas.data[group.__data__?.[0]?.trace?.index];
    if (!trace) continue;
    if (![trace.meta, trace.customdata].some(Array.isArray)) parts.push([group, trace.meta]);
    else for (const point of group.querySelectorAll(".point")) {
      parts.push([point, formOf(trace, point.__data__.i)]);
    }
  }
  for (const note of canvas.querySelectorAll(".annotation")) {
    parts.push([note, canvas.layout.annotations[note.dataset.index]?.name]);
  }
  const here = wanted && parts.some(([, form]) => form === wanted);
  for (const [part, form] of parts) {
    part.classList.toggle("hvpade-lit", Boolean(here) && form === wanted);
    part.classList.toggle("hvpade-dim", Boolean(here) && form !== wanted && FORMS.has(form));
  }
}

const FORMS = new Set();

function watchPointer(canvas) {
  const announce = (form) => announceForm(canvas, FORMS.has(form) ? form : null);
  canvas.on("plotly_hover", ({ points: [at] }) => announce(formOf(at.data, at.pointNumber)));
  canvas.on("plotly_unhover", () => announce(null));
  if (globalThis.hvpadeLighting) return;
  globalThis.hvpadeLighting = true;
  document.addEventListener("pointerover", ({ target }) => {
    if (!target.closest?.(".hvpade") || target.closest(".nsewdrag")) return;
    const note = target.closest(".annotation");
    const named = target.closest("tr")?.querySelector("[data-form]") ?? target.closest("[data-form]");
    const notes = note?.closest(".hvpade-canvas").layout.annotations;
    const form = notes?.[note.dataset.index]?.name ?? named?.dataset.form;
    announceForm(target, FORMS.has(form) ? form : null);
  });
}
