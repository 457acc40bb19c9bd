// An explorer whose kernel is gone: its saved chart, and a button that brings it to life.
// The notebook may be anyone's. Its outputs only ever become the source of an <img>.
import { Session } from "./session.js";

const WIDGET = "application/vnd.jupyter.widget-view+json";
const SNAPSHOT = "application/vnd.erpt.snapshot+json";
const WORKBENCH = "The workbench: run this cell.";

export function showSavedCharts(lab, notebooks, dialogs) {
  const sessions = new WeakMap(); // two views of a notebook share one
  notebooks.widgetAdded.connect(async (_, panel) => {
    const { context } = panel;
    if (!sessions.has(context)) sessions.set(context, new Session(lab, context, dialogs));
    await context.ready;
    if (!panel.isDisposed) follow(panel, sessions.get(context));
  });
}

function follow(panel, session) {
  const notebook = panel.content;
  let timer;
  const soon = () => {
    timer ??= setTimeout(refresh);
  };
  function refresh() {
    timer = undefined;
    if (panel.isDisposed) return;
    for (const cell of notebook.widgets.filter((each) => each.model.type === "code")) {
      cell.model.outputs.changed.connect(soon, panel); // which does nothing the second time
      refreshCell(cell, session, () => session.runDownTo(notebook, cell));
    }
  }
  panel.model.cells.changed.connect(soon, panel);
  session.addEventListener("change", soon);
  refresh();
}

function refreshCell(cell, session, run) {
  const { outputs } = cell.model;
  const all = Array.from({ length: outputs.length }, (_, k) => outputs.get(k));
  for (const [k, output] of all.entries()) {
    const row = cell.outputArea.widgets[k]?.node;
    const old = row?.querySelector(":scope > .erpt-saved");
    // JupyterLab draws no widget from an untrusted output, even if the kernel has it.
    if (!row || !isOurs(output) || (output.trusted && session.has(output.data[WIDGET].model_id))) {
      old?.remove();
      continue;
    }
    const card = old ?? row.appendChild(newCard(run));
    const sources = pictures(output, all.slice(k + 1));
    if (card.shows !== sources[0]) {
      card.shows = sources[0];
      showFirstThatLoads(card, sources, output);
    }
    explain(card, output, session.waitingFor);
  }
}

const text = (stored) => [stored ?? []].flat().join("");
const isWorkbench = (output) => text(output.data["text/plain"]) === WORKBENCH;
const isOurs = (output) => output.data[WIDGET]?.model_id && (output.metadata.erpt || isWorkbench(output));

/** The chart as it was last left, and then as it opened, which is all that earlier releases kept. */
function pictures(output, later) {
  const next = later.find((each) => SNAPSHOT in each.data || isOurs(each));
  const svg = isWorkbench(output) ? "" : text(next?.data["image/svg+xml"]);
  const png = text(output.data["image/png"]);
  return [
    svg && `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg.replace(/\p{Cs}/gu, ""))}`,
    png && `data:image/png;base64,${png}`,
  ].filter(Boolean);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function newCard(run) {
  const className = "jp-mod-styled jp-mod-accept";
  const button = element("button", { className, onclick: run }, "Run the notebook to here");
  const bar = element("div", {}, element("p", { role: "status" }), button);
  return element("div", { className: "jp-OutputArea-output erpt-saved" }, bar);
}

function showFirstThatLoads(card, [src, ...others], output) {
  card.querySelector("img")?.remove();
  if (!src) return;
  const alt = `Saved chart. ${text(output.data["text/plain"]).replace(": run this cell", "")}`;
  const image = element("img", { src, alt });
  image.onerror = () => image.parentNode && showFirstThatLoads(card, others, output);
  card.append(image);
}

function explain(card, output, waitingFor) {
  const what = isWorkbench(output) ? "The workbench" : "This explorer";
  const words = {
    kernel: "Waiting for the kernel…",
    cells: "Running the cells above…",
  }[waitingFor];
  const idle = card.shows
    ? "This is a saved picture. To use its controls, run its cell and those above it."
    : `${what} is not running. To bring it back, run its cell and those above it.`;
  card.querySelector("p").textContent = words ?? idle;
  card.querySelector("button").disabled = waitingFor === "cells";
}
