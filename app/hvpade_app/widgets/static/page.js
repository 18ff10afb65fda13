const root = document.documentElement;
const underVoila = "voila" in document.body.dataset;
// Voila's own parameters stay in the address; a login token does not, as links are handed out.
const HOST_PARAMETERS = ["theme", "voila-theme", "template", "voila-template"];
const THEME_KEY = "hvpade-theme";

function applyTheme() {
  const whole = "hvpadeWhole" in root.dataset;
  const hostIsDark = document.body.dataset.jpThemeLight === "false";
  const wantsDark = whole && matchMedia("(prefers-color-scheme: dark)").matches;
  const chosen = whole && sessionStorage.getItem(THEME_KEY);
  const theme = chosen || (hostIsDark || wantsDark ? "dark" : "light");
  if (root.dataset.hvpadeTheme !== theme) root.dataset.hvpadeTheme = theme;
}

function switchTheme() {
  sessionStorage.setItem(THEME_KEY, root.dataset.hvpadeTheme === "dark" ? "light" : "dark");
  applyTheme();
}

function writeAddress(query) {
  const kept = [...new URLSearchParams(location.search)].filter(([key]) =>
    HOST_PARAMETERS.includes(key),
  );
  const search = [query, new URLSearchParams(kept).toString()].filter(Boolean).join("&");
  history.replaceState(history.state, "", location.pathname + (search && `?${search}`));
}

async function copyLink({ target }, hasFiles) {
  try {
    await navigator.clipboard.writeText(location.href);
    target.textContent = hasFiles ? "Copied, without your file" : "Copied";
    setTimeout(() => (target.textContent = "Copy link"), hasFiles ? 4000 : 1500);
  } catch {
    prompt(`Copy this link${hasFiles ? ", which does not hold your file" : ""}:`, location.href);
  }
}

// A control's explanation is its tooltip; it is repeated where keyboard and touch can reach it.
function explain({ target }) {
  const control = target.closest?.(".hvpade-control");
  const hint = control?.closest(".hvpade-controls")?.querySelector(".hvpade-hint");
  const text = target.closest?.("[title]:not([title=''])")?.title;
  if (hint && text) hint.dataset.text = text;
}

// ipywidgets drops the tooltip of a labelled field, and tells a screen reader little.
function label(page, explanations) {
  const set = (node, name, value) =>
    node.getAttribute(name) === String(value) || node.setAttribute(name, value);
  // Without this, JupyterLab takes the keys that are pressed on a button or a slider.
  set(page, "data-lm-suppress-shortcuts", true);
  for (const control of page.querySelectorAll(".hvpade-control")) {
    const explanation = explanations[control.className.match(/hvpade-for-(\w+)/)[1]];
    set(control, "title", explanation);
    for (const field of control.querySelectorAll("input, select, textarea, .noUi-handle")) {
      set(field, "aria-description", explanation);
    }
    for (const handle of control.querySelectorAll(".noUi-handle")) {
      const typed = control.querySelector("input")?.value;
      set(handle, "aria-label", control.querySelector("label").textContent);
      set(handle, "aria-valuetext", typed ?? control.querySelector(".widget-readout").textContent);
    }
  }
  for (const tab of page.querySelectorAll(":is(.hvpade-tabs, .hvpade-switch) button")) {
    set(tab, "aria-pressed", tab.classList.contains("mod-active"));
  }
  for (const toggle of page.querySelectorAll(".hvpade-toggle")) {
    set(toggle, "aria-pressed", toggle.classList.contains("hvpade-chosen"));
  }
  for (const head of page.querySelectorAll(".hvpade-section-head, .hvpade-fold")) {
    set(head, "aria-expanded", head.classList.contains("hvpade-open"));
  }
}

function closeMenus({ target = null }) {
  for (const menu of document.querySelectorAll(".hvpade-menu details")) {
    menu.open &&= menu.contains(target);
  }
}

function onKey(event) {
  const { key, target } = event;
  if (key === "Escape") closeMenus({});
  if (key === "Enter" && target.matches?.(".hvpade-control textarea")) {
    event.preventDefault();
    target.dispatchEvent(new Event("change", { bubbles: true }));
  }
  // In a field, and in JupyterLab, these keys undo typing.
  const ours = "hvpadeWhole" in root.dataset && !target.matches?.("input[type=text], textarea");
  if (ours && (event.ctrlKey || event.metaKey) && key.toLowerCase() === "z") {
    event.preventDefault();
    document.querySelector(event.shiftKey ? ".hvpade-redo" : ".hvpade-undo")?.click();
  }
}

function watchDocument() {
  if (globalThis.hvpadeWatching) return;
  globalThis.hvpadeWatching = true;
  new MutationObserver(applyTheme).observe(document.body, {
    attributeFilter: ["data-jp-theme-light"],
  });
  document.addEventListener("pointerover", explain);
  document.addEventListener("focusin", explain);
  document.addEventListener("click", closeMenus);
  document.addEventListener("keydown", onKey);
}

// Tells the kernel which panels are scrolled away, so that a slider need not wait for them.
function sightWatcher(model) {
  const away = new Set();
  return new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      const name = target.className.match(/hvpade-panel-(\w+)/)?.[1];
      if (name) away[isIntersecting || !target.isConnected ? "delete" : "add"](name);
    }
    try {
      model.send({ out_of_sight: [...away] });
    } catch {
      // The page is being left, or its kernel is gone.
    }
  });
}

function render({ model, el }) {
  el.classList.add("hvpade-page-tools");
  if (underVoila && model.get("whole")) {
    root.dataset.hvpadeWhole = "";
    const copy = (event) => copyLink(event, model.get("has_files"));
    // Leaving the page would lose an uploaded file.
    document.addEventListener("click", ({ target }) => {
      target.closest(".hvpade a")?.setAttribute("target", model.get("has_files") ? "_blank" : "");
    });
    el.append(
      makeButton("Copy link", "Copy a link to these settings. Files are not part of it.", copy),
      makeButton("Light/dark", "Switch between the light and the dark theme", switchTheme),
    );
    // Browsers limit how often the address may change.
    let timer;
    model.on("change:query", () => {
      clearTimeout(timer);
      timer = setTimeout(() => writeAddress(model.get("query")), 150);
    });
    writeAddress(model.get("query"));
  }
  model.send("shown");
  watchDocument();
  applyTheme();
  const sight = sightWatcher(model);
  const upkeep = setInterval(() => {
    const page = el.closest(".hvpade") ?? el;
    label(page, model.get("_explanations"));
    for (const panel of page.querySelectorAll(".hvpade-panels > *")) sight.observe(panel);
  }, 400);
  return () => {
    clearInterval(upkeep);
    sight.disconnect();
  };
}

export default { render };
