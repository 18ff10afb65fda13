// Handles over the panel's plot, and the bar under it. The kernel hears of a move when it ends.

const KEY_PAUSE_MS = 250;
const GLIDE_MS = 450;
const STEP = 1.01;
const LONG_STEP = 1.1;
// The heads of poles stay this far inside the plot, in pixels.
const HEAD_ROOM = 9;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const rounded = (value) => Number(value.toPrecision(5));

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// Moves the curve of `figures.spectrum.by_hand_trace` without a redraw, which would take frames.
function moveCurve(page, y, moving) {
  for (const canvas of page.querySelectorAll(".hvpade-extrapolation .hvpade-canvas")) {
    const trace = canvas.data?.find(({ uid }) => uid === "by-hand");
    const [path, ...others] = canvas.querySelectorAll(".traceby-hand .js-line");
    if (!trace || !path) continue;
    const { xaxis, yaxis } = canvas._fullLayout;
    const points = Array.from(trace.x, (q2, i) => {
      const percent = 100 * (y(q2) / trace.customdata[i] - 1);
      return [xaxis.c2p(q2), clamp(yaxis.c2p(percent), -1e4, 1e4)];
    });
    path.setAttribute("d", `M${points.filter((point) => point.every(Number.isFinite)).join("L")}`);
    for (const other of others) other.setAttribute("d", "");
    for (const label of canvas.querySelectorAll(".annotation")) {
      if (label.textContent === trace.name) label.style.visibility = moving ? "hidden" : "";
    }
  }
}

function render({ model, el }) {
  let [poles, follow, chosen] = [[], true, 0];
  // `held` is true from the start of a move until it is sent; `turn` names the last one sent.
  let [held, turn, fitting] = [false, 0, false];
  let canvas, pause, frame;
  const problem = () => model.get("value");
  const energies = () => [problem().lowest, problem().highest];

  const layer = element("div", "hvpade-pole-layer");
  const readout = element("div", "hvpade-by-hand");
  const fit = makeButton("Fit", "Move the poles to where χ² is least", () => send({ fit: true }));
  const add = makeButton("+", "Add a pole", addPole);
  const remove = makeButton("−", "Remove the pole that was last moved", removePole);
  const follows = Object.assign(element("input", ""), { type: "checkbox" });
  const label = element("label", "", follows, "weights follow");
  const beside = element("select", "");
  label.title = "Fit the weights as the poles move. Untick it to set them by dragging up and down.";
  beside.title = "What is drawn beside your poles";
  beside.append(...Object.entries(model.get("_choices")).map(([key, text]) => new Option(text, key)));
  for (const control of [add, remove, beside]) control.ariaLabel = control.title;
  fit.classList.add("hvpade-fit-poles");
  el.classList.add("hvpade-pole-bar");
  el.append(element("div", "", readout, fit), element("div", "", add, remove, label, beside));
  follows.onchange = () => {
    follow = follows.checked;
    send();
  };
  beside.onchange = () => send({ spectra: beside.value });

  function send(more = {}) {
    clearTimeout(pause);
    [held, turn, fitting] = [false, Math.max(Date.now(), turn + 1), Boolean(more.fit)];
    if (!follow) for (const pole of poles) pole.area = rounded(pole.area);
    draw(true);
    const given = poles.map(({ energy, area }) => (follow ? [energy] : [energy, area]));
    model.send({ poles: given, turn, ...more });
  }

  // Takes the kernel's poles, unless they are older than the user's.
  function adopt() {
    if (!problem().nodes) return;
    if (held || model.get("turn") < turn) return draw();
    const [before, given, started] = [poles, model.get("poles"), performance.now()];
    const after = given.map(([energy, area]) => ({ energy: clamp(energy, ...energies()), area }));
    const glides = fitting && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    [follow, fitting, beside.value] = [given[0].length === 1, false, model.get("spectra")];
    cancelAnimationFrame(frame);
    (function step() {
      const done = glides ? Math.min((performance.now() - started) / GLIDE_MS, 1) : 1;
      poles = done === 1 ? after : after.map(({ energy, area }, i) => ({
        energy: before[i].energy * (energy / before[i].energy) ** done,
        area: before[i].area + (area - before[i].area) * done,
      }));
      draw(glides);
      if (done < 1) frame = requestAnimationFrame(step);
    })();
  }

  function hold(index) {
    cancelAnimationFrame(frame);
    clearTimeout(pause);
    [held, chosen] = [true, index];
    return poles[index];
  }

  // A new pole goes in the middle of the widest gap.
  function addPole() {
    if (poles.length >= problem().most) return;
    const ends = [...energies(), ...poles.map(({ energy }) => energy)].sort((a, b) => a - b);
    const ratios = ends.slice(1).map((end, i) => end / ends[i]);
    const gap = ratios.indexOf(Math.max(...ratios));
    chosen = poles.push({ energy: rounded(Math.sqrt(ends[gap] * ends[gap + 1])), area: 0 }) - 1;
    send();
  }

  function removePole() {
    if (poles.length < 2) return;
    const focused = layer.contains(document.activeElement);
    poles.splice(chosen, 1);
    chosen = poles.length - 1;
    send();
    if (focused) layer.children[chosen].focus();
  }

  function drag(down, index) {
    if (down.button || !down.isPrimary) return;
    const [handle, pole] = [down.currentTarget, hold(index)];
    const { xaxis, yaxis } = canvas._fullLayout;
    const [left, top] = [xaxis.c2p(pole.energy), headOf(pole)];
    // A weight that is off the scale changes in proportion to its head.
    const scale = Math.max(pole.area / yaxis.p2c(top), 1) || 1;
    down.preventDefault();
    handle.focus({ preventScroll: true });
    handle.setPointerCapture(down.pointerId);
    handle.onpointermove = ({ clientX, clientY }) => {
      pole.energy = clamp(rounded(xaxis.p2c(left + clientX - down.clientX)), ...energies());
      pole.area = Math.max(scale * yaxis.p2c(top + clientY - down.clientY), 0);
      draw(true);
    };
    handle.onlostpointercapture = () => {
      handle.onpointermove = handle.onlostpointercapture = null;
      send();
    };
    draw();
  }

  function press(event, index) {
    const step = event.shiftKey ? LONG_STEP : STEP;
    const across = { ArrowLeft: 1 / step, ArrowRight: step, Home: 0, End: Infinity }[event.key];
    const up = { ArrowDown: -1, ArrowUp: 1 }[event.key];
    const act = { Delete: removePole, Backspace: removePole, "+": addPole, Enter: () => fit.click() };
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (across !== undefined || up) {
      const pole = hold(index);
      if (up) [follow, pole.area] = [false, Math.max(pole.area + up * (step - 1) * (pole.area || 1), 0)];
      else pole.energy = clamp(rounded(pole.energy * across), ...energies());
      draw(true);
      pause = setTimeout(send, KEY_PAUSE_MS);
    } else if (Object.hasOwn(act, event.key)) act[event.key]();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function makeHandle(index) {
    const handle = element("div", "hvpade-pole", element("i", ""), element("span", ""));
    Object.assign(handle, { tabIndex: 0, role: "slider", ariaLabel: `Pole ${index + 1}` });
    handle.title = "Drag it, or use the arrow keys. Delete removes it.";
    handle.onpointerdown = (event) => drag(event, index);
    handle.onkeydown = (event) => press(event, index);
    handle.onfocus = () => (chosen = index);
    return handle;
  }

  const headOf = ({ area }) => Math.max(canvas._fullLayout.yaxis.c2p(area), HEAD_ROOM);

  function placeHandles() {
    const { xaxis, yaxis } = canvas._fullLayout;
    if (layer.parentNode !== canvas) canvas.append(layer);
    while (layer.children.length > poles.length) layer.lastChild.remove();
    while (layer.children.length < poles.length) layer.append(makeHandle(layer.children.length));
    layer.classList.toggle("hvpade-weights-set", !follow);
    for (const [i, pole] of poles.entries()) {
      const [handle, left, top] = [layer.children[i], xaxis.c2p(pole.energy), headOf(pole)];
      const words = `${pole.energy.toPrecision(3)} GeV, weight ${Number(pole.area.toPrecision(3))}`;
      handle.style.translate = `${xaxis._offset + left}px ${yaxis._offset + top}px`;
      handle.style.setProperty("--stem", `${yaxis._length - top}px`);
      handle.classList.toggle("hvpade-unused", pole.area === 0);
      handle.classList.toggle("hvpade-off-scale", top === HEAD_ROOM);
      handle.classList.toggle("hvpade-far-right", left > xaxis._length / 2);
      handle.lastChild.textContent = handle.ariaValueText = words;
      [handle.ariaValueMin, handle.ariaValueMax] = energies();
      handle.ariaValueNow = pole.energy;
    }
  }

  function draw(withCurve = false) {
    if (!poles.length) return;
    if (follow) bestAreas(problem(), poles).forEach((area, i) => (poles[i].area = area));
    const [chi2, aMu] = [chi2Of(problem(), poles), aMuOf(problem(), poles)];
    readout.innerHTML =
      `<span>χ² = <b>${chi2 < 1e5 ? chi2.toFixed(chi2 < 1e3 ? 2 : 0) : chi2.toPrecision(3)}</b></span> ` +
      `<span>${problem().symbol} = <b>${aMu.toFixed(1)}</b></span>`;
    readout.title = "Of the curve that your poles make. a_μ is in units of 10⁻¹¹.";
    Object.assign(readout.dataset, { chi2, aMu });
    chosen = Math.min(chosen, poles.length - 1);
    [add.disabled, remove.disabled] = [poles.length >= problem().most, poles.length < 2];
    follows.checked = follow;
    if (canvas?._fullLayout?.xaxis?.c2p) placeHandles();
    if (withCurve) moveCurve(el.closest(".hvpade"), (q2) => yOf(problem(), poles, q2), held);
  }

  // The plot is a widget of its own, which comes before or after this one.
  const redrawn = new MutationObserver(() => draw());
  const seeking = setInterval(() => {
    canvas = el.closest(".hvpade-panel")?.querySelector(".hvpade-canvas");
    if (!canvas) return;
    clearInterval(seeking);
    redrawn.observe(canvas, { attributeFilter: ["data-draws"] });
    draw();
  }, 50);
  // The traits of one answer come one by one, and are read together.
  let waiting;
  const soon = () => {
    clearTimeout(waiting);
    waiting = setTimeout(adopt);
  };
  const events = ["value", "poles", "spectra", "turn"].map((name) => `change:${name}`);
  for (const event of events) model.on(event, soon);
  adopt();
  return () => {
    for (const event of events) model.off(event, soon);
    for (const timer of [seeking, pause, waiting]) clearTimeout(timer);
    cancelAnimationFrame(frame);
    redrawn.disconnect();
    layer.remove();
  };
}

export default { render };
