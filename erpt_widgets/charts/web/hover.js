// Reads values off a chart, under the pointer or with the arrow keys. See scene.py for a panel.

const numbers = text => (text ? text.split(" ").map(Number) : []);

/** A panel with its arrays as numbers, and each mark's looks beside them. */
function unpacked(panel) {
  const marks = panel.marks.map(({looks, ...arrays}) => ({
    ...looks,
    ...Object.fromEntries(Object.entries(arrays).map(([name, text]) => [name, numbers(text)])),
  }));
  return {...panel, marks};
}

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), {className, textContent: text});
}

/** The positions at which there is something to read, in order. */
function positions(panel) {
  const read = panel.marks.filter(mark => mark.x && mark.kind !== "rule" && !mark.earlier);
  const inView = x => x >= panel.x.low && x <= panel.x.high;
  return [...new Set(read.flatMap(mark => mark.x))].filter(inView).sort((a, b) => a - b);
}

function isoDate(days) {
  const date = new Date(days * 864e5);
  return isNaN(date) ? String(days) : date.toISOString().slice(0, 10);
}

function rounded(value, axis) {
  const decimals = 2 - Math.floor(Math.log10(axis.high - axis.low));
  if (decimals > 7 || Math.abs(value) >= 1e9) return value.toPrecision(3).replace("-", "−");
  return value.toFixed(Math.max(decimals, 0)).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

function placeInWords(panel, x, all) {
  if (panel.categories.length) return panel.categories[Math.round(x)] ?? "";
  if (panel.dates) {
    const monthly = all.every(each => isoDate(each).endsWith("-01"));
    return isoDate(x).slice(0, monthly ? 7 : 10);
  }
  const text = all.every(Number.isInteger) ? String(x) : rounded(x, panel.x);
  return panel.x.unit ? `${panel.x.unit[0].toUpperCase()}${panel.x.unit.slice(1)}: ${text}` : text;
}

/** A row for each mark at x. A band with no name of its own joins the line of its colour. */
function rowsAt(panel, x) {
  const text = value => rounded(value, panel.y);
  const rows = [], spreads = [];
  for (const mark of panel.marks) {
    const row = {label: mark.label, colour: mark.colour, opacity: mark.opacity, earlier: mark.earlier};
    const at = (mark.x ?? []).flatMap((each, k) => (each === x ? [k] : []));
    const values = at.flatMap(k => (mark.y ? [mark.y[k]] : [mark.lower?.[k], mark.upper?.[k]]));
    if (mark.kind === "rule") {
      if (mark.label && mark.y) rows.push({...row, rule: true, text: text(mark.y[0])});
    } else if (values.length && values.every(Number.isFinite)) {
      const low = Math.min(...values), high = Math.max(...values);
      if (mark.solid) rows.push({...row, text: text(values[0] < 0 ? low - high : high - low)});
      else if (values.length === 1) rows.push({...row, text: text(low)});
      else spreads.push({...row, text: `${text(low)} to ${text(high)}`});
    }
  }
  for (const spread of spreads) {
    const line = rows.find(row => row.colour === spread.colour && !row.earlier);
    if (line && (!spread.label || spread.label === line.label)) line.text += ` (${spread.text})`;
    else rows.push(spread);
  }
  const rank = row => (row.earlier ? 2 : row.rule ? 1 : 0);
  return rows.sort((a, b) => rank(a) - rank(b));
}

function tipAt(panel, x, all) {
  const tip = element("div", "erpt-tip");
  tip.setAttribute("role", "status");
  tip.append(element("b", "", placeInWords(panel, x, all)));
  for (const row of rowsAt(panel, x)) {
    const line = element("div", ""), swatch = element("i", "");
    Object.assign(swatch.style, {background: row.colour, opacity: Math.max(row.opacity, 0.3)});
    line.append(swatch, element("span", "", row.label), element("b", "", row.text));
    tip.append(line);
  }
  return tip;
}

/** `chart()` gives the element that holds the panels, and `panels()` their unpacked numbers. */
function hover(chart, panels, signal) {
  let shown = [], place = null;

  function clear() {
    for (const each of shown) each.remove();
    shown = [];
  }

  function show(event, choose) {
    const holder = chart(), box = event.target.closest?.(".erpt-panel");
    clear();
    if (!box || !holder?.contains(box)) return false;
    const panel = panels()[[...box.parentNode.children].indexOf(box)];
    const area = box.querySelector(".plotarea_background")?.getBoundingClientRect();
    const all = panel && area ? positions(panel) : [];
    if (!all.length) return false;
    const pixel = x => area.left + (area.width * (x - panel.x.low)) / (panel.x.high - panel.x.low);
    place = choose(all, pixel);
    const outer = holder.getBoundingClientRect(), left = pixel(all[place]) - outer.left;
    const hair = element("div", "erpt-hair"), tip = tipAt(panel, all[place], all);
    holder.append(...(shown = [hair, tip]));
    const top = area.top - outer.top;
    hair.style.cssText = `left:${left}px;top:${top}px;height:${area.height}px`;
    const fits = left + 10 + tip.offsetWidth <= outer.width;
    tip.style.left = `${Math.max(fits ? left + 10 : left - 10 - tip.offsetWidth, 0)}px`;
    tip.style.top = `${Math.max(Math.min(top, outer.height - tip.offsetHeight), 0)}px`;
    return true;
  }

  function pointed(event) {
    show(event, (all, pixel) => {
      const far = k => Math.abs(pixel(all[k]) - event.clientX);
      return all.reduce((best, _, k) => (far(k) < far(best) ? k : best), 0);
    });
  }

  function pressed(event) {
    const steps = {ArrowLeft: -1, ArrowRight: 1, PageUp: -12, PageDown: 12, Home: -1e9, End: 1e9};
    const step = steps[event.key], from = shown.length ? place + step : Math.max(step - 1, 0);
    if (event.key === "Escape") clear();
    if (!step || !show(event, all => Math.min(Math.max(from, 0), all.length - 1))) return;
    event.preventDefault();
    event.stopPropagation();
  }

  const listeners = {pointermove: pointed, pointerdown: pointed, keydown: pressed, focusout: clear};
  for (const [kind, listener] of Object.entries(listeners)) {
    document.addEventListener(kind, listener, {capture: true, signal});
  }
  return clear;
}
