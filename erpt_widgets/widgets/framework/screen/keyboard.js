// What ipywidgets leaves undone for the keyboard and for screen readers, in the card that holds this.

/** Tell a screen reader what has the focus, and how it stands. */
function describe(target) {
  const control = target.closest(".erpt-control");
  if (target.matches(".noUi-handle") && control) {
    const value = control.querySelector(".widget-readout:not([style*=none]), input");
    target.setAttribute("aria-label", control.querySelector(".widget-label").textContent);
    target.setAttribute("aria-valuetext", value.value ?? value.textContent);
  } else if (target.matches(".erpt-typed input, .widget-readout") && control) {
    target.setAttribute("aria-label", control.querySelector(".widget-label").textContent);
  } else if (target.matches(".widget-toggle-button")) {
    target.setAttribute("aria-pressed", target.classList.contains("mod-active"));
  }
}

/** The arrow keys go along a row of tabs or choices. */
function step(event) {
  const by = {ArrowLeft: -1, ArrowRight: 1}[event.key];
  const row = [...event.target.closest(".widget-toggle-buttons")?.querySelectorAll("button") ?? []];
  if (!by || !row.length) return;
  const next = row.at((row.indexOf(event.target) + by) % row.length);
  next.focus();
  next.click();
}

export default {
  render({el}) {
    const gone = new AbortController(), options = {capture: true, signal: gone.signal};
    const ours = event => el.closest(".erpt-explorer") === (event.target.closest?.(".erpt-explorer") ?? 0);
    document.addEventListener("keydown", event => {
      if (!ours(event)) return;
      // JupyterLab would take a plain key for a command, such as the up arrow or "x" for "cut cell".
      const plain = !event.ctrlKey && !event.metaKey && !(event.shiftKey && event.key === "Enter");
      if (plain && event.key !== "Escape") event.target.dataset.lmSuppressShortcuts = "true";
      else delete event.target.dataset.lmSuppressShortcuts;
      if (plain) step(event);
    }, options);
    for (const kind of ["focusin", "keyup"]) {
      document.addEventListener(kind, event => ours(event) && describe(event.target), options);
    }
    return () => gone.abort();
  },
};
