// Draws an unpacked panel as SVG, at its size in pixels, so that text is never scaled down.

const LETTER = 6.4; // pixels, at the 11 px of a tick's label

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

/** The stretches of a series that have no missing value, as lists of places. */
function stretches(...series) {
  const found = [[]];
  series[0].forEach((_, k) => {
    if (series.every(values => Number.isFinite(values[k]))) found.at(-1).push(k);
    else found.push([]);
  });
  return found.filter(places => places.length);
}

function outline(mark, panel, point) {
  const through = (places, y) => places.map(k => point(mark.x[k], y[k])).join("L");
  const box = (left, right, low, high) =>
    `M${point(left, low)}L${point(left, high)}L${point(right, high)}L${point(right, low)}Z`;
  const {x, y} = panel;
  switch (mark.kind) {
    case "line":
      // A stroke of no length, with round ends, is a dot.
      if (dotted(mark)) return stretches(mark.x, mark.y).flat().map(k => `M${through([k], mark.y)}h0`);
      return stretches(mark.x, mark.y).map(places => `M${through(places, mark.y)}`);
    case "band":
      return stretches(mark.x, mark.lower, mark.upper).map(
        places => `M${through(places, mark.upper)}L${through(places.toReversed(), mark.lower)}Z`);
    case "bars":
      return stretches(mark.x, mark.y).flat().map(
        k => box(mark.x[k] - mark.width / 2, mark.x[k] + mark.width / 2, 0, mark.y[k]));
    case "spans":
      return stretches(mark.starts, mark.stops).flat().map(
        k => box(mark.starts[k], mark.stops[k], y.low, y.high));
  }
  if (!Number.isFinite((mark.x ?? mark.y)[0])) return [];
  return mark.x ? [`M${point(mark.x[0], y.low)}L${point(mark.x[0], y.high)}`]
                : [`M${point(x.low, mark.y[0])}L${point(x.high, mark.y[0])}`];
}

const dotted = mark => mark.style === "points" || (mark.kind === "line" && mark.x.length === 1);

function paint(mark) {
  if (!mark.style) return {fill: mark.colour, opacity: mark.opacity};
  return {
    fill: "none",
    stroke: mark.colour,
    opacity: mark.opacity,
    "stroke-width": dotted(mark) ? 7 : mark.width,
    "stroke-linecap": dotted(mark) ? "round" : "butt",
    "stroke-dasharray": mark.style === "dashed" ? "7 5" : "none",
  };
}

/** A category's name on as many lines as it needs. Other labels thin out until they fit. */
function tickLines(panel, width) {
  const {labels} = panel.x, room = width / labels.length / LETTER;
  if (panel.categories.length) {
    const most = Math.max(Math.floor(room), 4), line = new RegExp(`\\S.{0,${most - 1}}(?!\\S)|\\S{${most}}`, "gu");
    return labels.map(label => (label.match(line) ?? []).slice(0, 3));
  }
  const every = Math.ceil((Math.max(...labels.map(label => label.length)) + 1) / room);
  return labels.map((label, k) => (k % every ? [] : [label]));
}

function drawn(panel, width, height) {
  const {x, y} = panel, left = Math.max(28, 6 + LETTER * Math.max(...y.labels.map(s => s.length)));
  const across = Math.max(width - left - 14, 1), lines = tickLines(panel, across);
  const top = 6, down = height - top - 8 - 13 * Math.max(1, ...lines.map(each => each.length));
  const near = pixels => Math.min(Math.max(pixels, -1e6), 1e6);
  const px = value => near((across * (value - x.low)) / (x.high - x.low));
  const py = value => near((down * (y.high - value)) / (y.high - y.low));
  const svg = shape("svg", {viewBox: `0 0 ${width} ${height}`, "aria-hidden": true});
  const box = {x: left, y: top, width: across, height: down};
  svg.append(shape("rect", {class: "plotarea_background", ...box}));
  numbers(y.ticks).forEach((tick, k) => svg.append(
    shape("path", {class: "erpt-gridline", d: `M${left} ${top + py(tick)}h${across}`}),
    shape("text", {x: left - 5, y: top + py(tick) + 4, "text-anchor": "end"}, y.labels[k])));
  numbers(x.ticks).forEach((tick, k) => lines[k].forEach((text, row) => svg.append(
    shape("text", {x: left + px(tick), y: top + down + 16 + 13 * row, "text-anchor": "middle"}, text))));
  const clipped = shape("svg", box), point = (a, b) => `${px(a).toFixed(1)} ${py(b).toFixed(1)}`;
  for (const mark of panel.marks) {
    const kind = mark.earlier ? "erpt-earlier" : `erpt-mark-${mark.kind}`;
    clipped.append(shape("path", {class: kind, d: outline(mark, panel, point).join(""), ...paint(mark)}));
  }
  svg.append(clipped);
  return svg;
}
