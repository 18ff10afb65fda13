const CONFIG = {
  displaylogo: false,
  typesetMath: false,
  showTips: false,
  doubleClick: false,
};
const ASK_AGAIN_MS = 20_000;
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

// Saved figures are light, and show the zoom that is on the page.
async function saveImage(model, zoom, format) {
  const Plotly = await library.loaded;
  const { data, layout } = unpack(model.get("_packed"));
  if (!data) return;
  applyZoom(layout, zoom);
  const url = await Plotly.toImage(
    { data, layout: { ...layout, paper_bgcolor: "white" }, config: CONFIG },
    { format, width: 720, height: 440, scale: format === "png" ? 3 : 1 },
  );
  saveBlob(await (await fetch(url)).blob(), `hvpade-${model.get("name")}.${format}`);
}

function initialize({ model }) {
  model.on("msg:custom", (_, buffers) => runPlotly(buffers[0]));
  askForPlotly(model);
}

function render({ model, el }) {
  const zoom = new Map();
  // The ranges from before a slider was gripped, which last until it is let go.
  const held = new Map();
  const canvas = Object.assign(document.createElement("div"), { className: "hvpade-canvas" });
  const tools = Object.assign(document.createElement("div"), { className: "hvpade-plot-tools" });
  for (const format of ["svg", "png"]) {
    const label = format.toUpperCase();
    const save = () => saveImage(model, zoom, format);
    tools.append(makeButton(label, `Download this figure as ${label}`, save));
  }
  el.classList.add("hvpade-plot");
  el.append(canvas, tools);

  let [visible, outdated, queued, size] = [false, true, false, ""];
  let config, postponed;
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
    layout.font = { family: getComputedStyle(el).fontFamily, ...layout.font };
    const whole = { uirevision: "kept", modebar, ...layout, width, height };
    applyZoom(whole, new Map([...held, ...zoom]));
    const first = !config;
    const home = { name: "unzoom", title: "Undo the zoom", icon: Plotly.Icons.home, click: unzoom };
    config ??= { ...CONFIG, modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", home]] };
    await Plotly.react(canvas, data, whole, config);
    if (first) {
      canvas.on("plotly_relayout", remember);
      canvas.on("plotly_doubleclick", unzoom);
    }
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
  // x_max moves a_μ itself, which would leave an axis that was held.
  function hold({ target }) {
    if (!target.closest?.(".noUi-target") || target.closest(".hvpade-x-max")) return;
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
