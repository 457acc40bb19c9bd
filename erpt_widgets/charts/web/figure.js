// Brings each figure to life: tabs, controls, the chart and its CSV file. See figure.py.

const FAINT = 0.4, PRINTED = 680; // the earlier line's opacity, and a sheet's width in pixels

/** The numbers of a figure. A list or a record holds the places of its parts, which come first. */
function stored(figure) {
  const [top, items] = JSON.parse(figure.querySelector("script").textContent), made = [];
  for (const item of items) {
    if (Array.isArray(item)) made.push(item.map(k => made[k]));
    else if (typeof item !== "object") made.push(item);
    else made.push(Object.fromEntries(Object.entries(item).map(([name, k]) => [name, made[k]])));
  }
  return made[top];
}

/** A panel's rows, series by series. An estimate has a row for each of its bands. */
function records(panel) {
  const series = new Map();
  for (const x of positions(panel)) {
    const readings = readingsAt(panel, x).filter(({mark}) => mark.kind !== "rule");
    const banded = readings.filter(each => "lower" in each).map(each => [estimateOf(each, readings), each]);
    const bare = readings.filter(each => "value" in each && !banded.some(([line]) => line === each));
    const place = panel.dates ? isoDate(x) : panel.categories[Math.round(x)] ?? x;
    for (const [line, band] of [...banded, ...bare.map(each => [each])]) {
      const name = (line ?? band).mark.label, bandName = line && band ? band.mark.label : "";
      const key = JSON.stringify([name, bandName]);
      if (!series.has(key)) series.set(key, []);
      series.get(key).push(
        [panel.title, name, place, line?.value, band?.lower, band?.upper, bandName, panel.x.unit, panel.y.unit]);
    }
  }
  return [...series.values()].flat();
}

function csv(frame) {
  const header = ["panel", "series", "x", "value", "lower", "upper", "band", "x_unit", "unit"];
  const rows = [header, ...frame.panels.map(unpacked).flatMap(records)];
  if (frame.notice) rows.forEach((row, k) => row.push(k ? frame.notice : "notice"));
  // An apostrophe keeps a spreadsheet from running a name as a formula.
  const quoted = text => `"${text.replace(/^(?= *[=+\-@\t\r])/, "'").replaceAll('"', '""')}"`;
  const cell = value => (typeof value === "string" ? quoted(value) : Number.isFinite(value) ? value : "");
  return `\ufeff${rows.map(row => row.map(cell).join(",")).join("\r\n")}\r\n`;
}

function download(frame) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([csv(frame)], {type: "text/csv"}));
  link.download = `${frame.title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60) || "chart"}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** The panel, with those lines of the one before that have moved put behind its own. */
function withEarlier(panel, before, label) {
  if (before?.y.unit !== panel.y.unit || before.x.unit !== panel.x.unit) return panel;
  const moved = mark => mark.remembered && !panel.marks.some(now => `${now.y}` === `${mark.y}`);
  const faint = before.marks.filter(moved).map(mark => ({...mark, label, earlier: true, opacity: FAINT}));
  const first = panel.marks.findIndex(mark => mark.kind === "line");
  return {...panel, marks: panel.marks.toSpliced(Math.max(first, 0), 0, ...faint)};
}

class Control {
  constructor(label) {
    this.name = label.querySelector("span").textContent;
    this.stops = [...label.querySelectorAll("option")].map(option => option.textContent);
    this.field = label.querySelector("input, select");
    this.output = label.querySelector("output");
    this.text = this.opening = this.stops[this.place];
  }

  get place() { return this.output ? this.field.valueAsNumber : this.field.selectedIndex; }

  get text() { return this.stops[this.place]; }

  set text(text) {
    const place = this.stops[this.place] === text ? this.place : this.stops.indexOf(text);
    if (place < 0) return;
    if (!this.output) this.field.selectedIndex = place;
    else {
      this.field.value = place;
      this.field.setAttribute("aria-valuetext", (this.output.textContent = text));
    }
  }
}

class View {
  constructor(box, frames, fixed) {
    Object.assign(this, {box, frames, fixed, panels: []});
    this.controls = [...box.querySelectorAll(".erpt-slider")].map(label => new Control(label));
    this.opening = this.now = this.chosen();
    if (!box.querySelector(".erpt-frame")) return;
    this.chart = element("div", "erpt-chart");
    this.save = element("button", "erpt-csv", "Download CSV");
    this.save.addEventListener("click", () => download(this.now.frame));
    this.behind = element("p", "erpt-behind");
    box.querySelector(".erpt-frame").before(this.behind);
    box.querySelector(".erpt-below").before(this.chart, this.save);
    box.querySelector(".erpt-controls").hidden = !this.controls.length;
    this.clearTip = hover(() => this.chart, () => this.panels);
    // The width is compared a frame later, by when a click may have drawn the view at it.
    const fit = () => box.clientWidth !== this.width && this.draw();
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(box);
  }

  chosen() {
    const place = this.controls.reduce((sum, each) => sum * each.stops.length + each.place, 0);
    return {frame: this.frames[place], texts: this.controls.map(each => each.text)};
  }

  /** Through a drag, the earlier line stays where the drag began. */
  moved(dragging) {
    if (!dragging) this.before = this.now;
    this.now = this.chosen();
    if (!this.box.hidden) this.draw(this.width);
  }

  /** Say which of the controls that were moved in other views do not reach this one. */
  lagging(controls) {
    const left = Object.entries(this.fixed).filter(([name, text]) =>
      controls.some(each => each.name === name && each.text !== text && each.text !== each.opening));
    const words = left.map(pair => pair.join(" ")).join(", ");
    if (this.behind) this.behind.textContent = words && `This view does not follow your changes. It stays at ${words}.`;
  }

  draw(width = this.box.clientWidth) {
    if (!this.chart || !width) return;
    const {frame, texts} = this.now, part = name => this.box.querySelector(`.erpt-${name}`);
    this.width = width;
    this.clearTip();
    this.box.classList.toggle("erpt-moved", frame !== this.opening.frame);
    part("held").textContent = this.controls.map(each => `${each.name}: ${each.text}`).join(", ");
    // These, the heading and the labels are HTML in which every name was escaped at export.
    part("above").innerHTML = frame.above;
    if (frame.below !== this.below) part("below").innerHTML = (this.below = frame.below).join("");
    this.chart.innerHTML = frame.heading ?? "";
    this.save.hidden = !frame.panels.length;
    const changed = this.controls.flatMap((each, k) =>
      (this.before && this.before.texts[k] !== texts[k] ? [`${each.name} ${this.before.texts[k]}`] : []));
    const label = `Before: ${changed.join(", ")}`, earlier = changed.length ? this.before.frame.panels : [];
    this.panels = frame.panels.map((panel, k) =>
      withEarlier(unpacked(panel), earlier[k] && unpacked(earlier[k]), label));
    this.addToLegend(this.panels.flatMap(panel => panel.marks).find(mark => mark.earlier));
    if (this.panels.length) this.chart.append(this.grid(frame.columns, width));
  }

  addToLegend(mark) {
    if (!mark) return;
    const key = element("span", "", mark.label), swatch = element("i", "");
    swatch.style.cssText = `border-top:2px solid ${mark.colour};opacity:${FAINT}`;
    key.prepend(swatch);
    this.chart.querySelector(".erpt-legend").append(key);
  }

  grid(most, width) {
    const columns = width < 520 ? 1 : Math.min(most, Math.floor(width / 190));
    const grid = element("div", "erpt-panels");
    const height = this.panels.length <= columns && width >= 520 ? 270 : 200;
    grid.style.cssText = `grid-template-columns:repeat(${columns},minmax(0,1fr));grid-auto-rows:${height}px`;
    for (const panel of this.panels) {
      const box = element("div", "erpt-panel");
      box.innerHTML = panel.labels;
      box.append(drawn(panel, (width - 4 * (columns - 1)) / columns - 26, height - 30));
      grid.append(box);
    }
    return grid;
  }
}

function tabs(figure, views, start) {
  const buttons = [...figure.querySelectorAll("[role=tab]")];
  function select(chosen) {
    views.forEach((view, k) => (view.box.hidden = k !== chosen));
    buttons.forEach((button, k) => {
      button.setAttribute("aria-selected", k === chosen);
      button.tabIndex = k === chosen ? 0 : -1;
    });
    views[chosen].draw();
  }
  buttons.forEach((button, k) => {
    button.parentNode.hidden = false;
    button.addEventListener("click", () => select(k));
    button.addEventListener("keydown", event => {
      const next = {ArrowLeft: k - 1, ArrowRight: (k + 1) % buttons.length, Home: 0, End: -1}[event.key];
      if (next === undefined) return;
      event.preventDefault();
      buttons.at(next).focus();
      buttons.at(next).click();
    });
  });
  select(start);
  // A link to a view's heading opens its tab.
  const follow = hash => {
    const named = each => [each.id, encodeURIComponent(each.id)].includes(hash.slice(1));
    const k = views.findIndex(view => [...view.box.querySelectorAll("h2[id]")].some(named));
    if (k < 0) return;
    select(k);
    figure.scrollIntoView({block: "nearest"});
  };
  addEventListener("hashchange", () => follow(location.hash));
  addEventListener("click", event => event.target.hash && follow(event.target.hash));
  follow(location.hash);
}

for (const figure of document.querySelectorAll(".erpt-snapshot")) {
  const {start, frames, fixed} = stored(figure);
  const views = [...figure.querySelectorAll(".erpt-view")].map((box, k) => new View(box, frames[k], fixed[k]));
  let dragging = false;
  figure.addEventListener("change", () => (dragging = false));
  figure.addEventListener("input", event => {
    // A control that several views have moves in all of them.
    const controls = views.flatMap(view => view.controls);
    const {name, text} = controls.find(each => each.field === event.target);
    for (const each of controls) if (each.name === name) each.text = text;
    for (const view of views) {
      view.moved(dragging);
      view.lagging(controls);
    }
    dragging = true;
  });
  figure.classList.add("erpt-live");
  tabs(figure, views, start);
  const forPaper = on => views.forEach(view => view.draw(on ? PRINTED : undefined));
  matchMedia("print").addEventListener("change", event => forPaper(event.matches));
  addEventListener("beforeprint", () => forPaper(true));
  addEventListener("afterprint", () => forPaper(false));
}
