const CONFIG = {
  displaylogo: false,
  typesetMath: false,
  showTips: false,
  doubleClick: false,
};
const ASK_AGAIN_MS = 20_000;
const NARROW_PX = 470;
const OUT_OF_SIGHT_MS = 700;

// One request for plotly.js serves the page. It is repeated in case its widget was closed.
const library = (globalThis.hvpadePlotly ??= { askedAt: -Infinity, ...deferred() });

function deferred() {
  let resolve;
  const loaded = new Promise((done) => (resolve = done));
  return { loaded, resolve };
}

function askForPlotly(model) {
  if (library.arrived) return;
  if (performance.now() - library.askedAt >= ASK_AGAIN_MS) {
    library.askedAt = performance.now();
    model.send("plotly.js");
  }
  setTimeout(() => askForPlotly(model), ASK_AGAIN_MS);
}

function runPlotly(source) {
  if (library.arrived) return;
  library.arrived = true;
  const script = document.createElement("script");
  script.src = URL.createObjectURL(new Blob([source], { type: "text/javascript;charset=utf-8" }));
  script.onload = () => library.resolve(window.Plotly);
  document.head.append(script);
}

function unpack({ tree, block }, colours = {}) {
  const start = block?.byteOffset ?? 0;
  const floats = new Float64Array(block?.buffer.slice(start, start + block.byteLength) ?? 0);
  const walk = (value) => {
    if (typeof value === "string") return Object.hasOwn(colours, value) ? colours[value] : value;
    if (value === null || typeof value !== "object") return value;
    if (Array.isArray(value)) return value.map(walk);
    if (value.floats) return floats.subarray(value.floats[0], value.floats[0] + value.floats[1]);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, walk(item)]));
  };
  return walk(tree ?? {});
}

// Plotly forgets a zoom when an update brings a new range, so the user's ranges are kept here.
function applyZoom(layout, zoom) {
  for (const key of Object.keys(layout).filter((key) => /^[xy]axis/.test(key))) {
    layout[key].uirevision = false;
    if (zoom.has(key)) Object.assign(layout[key], { range: [...zoom.get(key)], autorange: false });
  }
}

// For a projector: every size of type, line and marker, and the margins that hold the type.
function enlarge(part, scale, owner = "") {
  if (!part || typeof part !== "object" || ArrayBuffer.isView(part)) return;
  for (const [key, value] of Object.entries(part)) {
    const isSize = key === "size" || key === "thickness" || key.endsWith("shift");
    if (typeof value !== "number") enlarge(value, scale, key);
    else if (isSize || owner === "margin" || (owner === "line" && key === "width")) part[key] *= scale;
  }
}

// Saved figures are light, and show the zoom that is on the page.
async function saveImage(model, zoom, format) {
  const Plotly = await library.loaded;
  const { data, layout } = unpack(model.get("_packed"));
  if (!data) return;
  applyZoom(layout, zoom);
  const [width, height] = layout.meta?.size ?? [720, 440];
  const url = await Plotly.toImage(
    { data, layout: { ...layout, paper_bgcolor: "white" }, config: CONFIG },
    { format, width, height, scale: format === "png" ? 3 : 1 },
  );
  saveBlob(await (await fetch(url)).blob(), `hvpade-${model.get("name")}.${format}`);
}

// The kernel draws a PDF. Its answer reaches every view of the plot, and the ticket says whose it is.
const tickets = new Set();

function askForPdf(model, zoom) {
  const ticket = String(Math.random());
  tickets.add(ticket);
  model.send({ pdf: ticket, zoom: Object.fromEntries(zoom) });
}

function initialize({ model }) {
  for (const form of model.get("_forms") ?? []) FORMS.add(form);
  model.on("msg:custom", (message, [content]) => {
    if (message === "plotly.js") runPlotly(content);
    else if (tickets.delete(message.pdf)) {
      saveBlob(new Blob([content], { type: "application/pdf" }), `hvpade-${model.get("name")}.pdf`);
    }
  });
  askForPlotly(model);
}

function render({ model, el }) {
  const zoom = new Map();
  // The ranges from before a slider was gripped, which last until it is let go.
  const held = new Map();
  const canvas = Object.assign(document.createElement("div"), { className: "hvpade-canvas" });
  const tools = Object.assign(document.createElement("div"), { className: "hvpade-plot-tools" });
  for (const format of ["svg", "pdf", "png"]) {
    const label = format.toUpperCase();
    const save = () => (format === "pdf" ? askForPdf(model, zoom) : saveImage(model, zoom, format));
    tools.append(makeButton(label, `Download this figure as ${label}`, save));
  }
  el.classList.add("hvpade-plot");
  followHidden(model, el);
  el.append(canvas, tools);

  let [visible, outdated, queued, size] = [false, true, false, ""];
  let config, postponed, subject;
  // A plot that is scrolled out of sight waits until changes pause.
  function draw() {
    clearTimeout(postponed);
    if (visible) paint();
    else postponed = setTimeout(paint, OUT_OF_SIGHT_MS);
  }
  async function paint() {
    if (queued) return;
    queued = true;
    const Plotly = await library.loaded;
    await new Promise(requestAnimationFrame);
    queued = false;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (!width || !height || (!outdated && size === `${width}×${height}`)) return;
    const dark = document.documentElement.dataset.hvpadeTheme === "dark";
    const { data, layout } = unpack(model.get("_packed"), dark ? model.get("_dark") : {});
    if (!data) return;
    [outdated, size] = [false, `${width}×${height}`];
    const modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8a94a1", activecolor: "#3d8fe6" };
    const scale = Number(getComputedStyle(el).getPropertyValue("--hv-scale")) || 1;
    if (width < NARROW_PX * scale) Object.assign(layout, layout.meta?.narrow);
    enlarge([data, { ...layout, meta: null }], scale);
    layout.font = { family: getComputedStyle(el).fontFamily, ...layout.font };
    // Ranges mean nothing once the axes show something else.
    if (subject !== layout.meta?.subject) for (const ranges of [zoom, held]) ranges.clear();
    subject = layout.meta?.subject;
    const whole = { uirevision: "kept", modebar, ...layout, width, height };
    applyZoom(whole, new Map([...held, ...zoom]));
    const first = !config;
    const home = { name: "unzoom", title: "Undo the zoom", icon: Plotly.Icons.home, click: unzoom };
    config ??= { ...CONFIG, modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", home]] };
    await Plotly.react(canvas, data, whole, config);
    if (first) {
      canvas.on("plotly_relayout", remember);
      canvas.on("plotly_doubleclick", unzoom);
      canvas.on("plotly_click", ({ points: [{ data }] }) => {
        if (canvas.layout.meta?.pickable && data.meta) model.send({ picked: data.meta });
      });
      watchPointer(canvas);
    }
    light(canvas);
    canvas.dataset.draws = Number(canvas.dataset.draws ?? 0) + 1;
  }
  function redraw() {
    outdated = true;
    draw();
  }
  function remember(changes) {
    for (const [axis, property] of Object.keys(changes).map((key) => key.split("."))) {
      if (property?.startsWith("range")) zoom.set(axis, [...canvas.layout[axis].range]);
    }
  }
  function unzoom() {
    zoom.clear();
    redraw();
  }
  // x_max moves a_μ itself, which would leave a held axis unless that is relative.
  function hold({ target }) {
    if (!target.closest?.(".noUi-target")) return;
    if (target.closest(".hvpade-x-max") && !canvas.layout?.meta?.relative) return;
    for (const [key, axis] of Object.entries(canvas.layout ?? {})) {
      if (/^[xy]axis/.test(key) && axis.range) held.set(key, [...axis.range]);
    }
  }
  function letGo() {
    if (!held.size) return;
    held.clear();
    redraw();
  }
  function restart({ target }) {
    if (target.closest?.(".hvpade-restart")?.closest(".hvpade").contains(el)) unzoom();
  }

  const closed = new AbortController();
  const listeners = { pointerdown: hold, pointerup: letGo, pointercancel: letGo, click: restart };
  for (const [event, listener] of Object.entries(listeners)) {
    document.addEventListener(event, listener, { capture: true, signal: closed.signal });
  }
  const inView = new IntersectionObserver((entries) => {
    visible = entries.at(-1).isIntersecting;
    draw();
  });
  const resized = new ResizeObserver(draw);
  const themed = new MutationObserver(redraw);
  inView.observe(canvas);
  resized.observe(canvas);
  themed.observe(document.documentElement, { attributeFilter: ["data-hvpade-theme"] });
  model.on("change:_packed", redraw);
  return () => {
    for (const observer of [inView, resized, themed]) observer.disconnect();
    closed.abort();
    clearTimeout(postponed);
    model.off("change:_packed", redraw);
    library.loaded.then((Plotly) => Plotly.purge(canvas));
  };
}

export default { initialize, render };
