for (const figure of document.querySelectorAll(".erpt-snapshot")) {
  const slider = figure.querySelector("input");
  const frames = figure.querySelectorAll(".erpt-frame");
  slider?.addEventListener("input", () => {
    frames.forEach((frame, k) => (frame.hidden = k !== slider.valueAsNumber));
    const label = frames[slider.valueAsNumber].dataset.label;
    figure.querySelector("output").textContent = label;
    slider.setAttribute("aria-valuetext", label);
  });
}
