// The only place where a cell is run without the user's asking for that cell.

const started = new WeakSet();

/**
 * Run a notebook's first code cell, if it is `ours` to the letter and the kernel has run nothing.
 * So nobody else's code runs, and a reloaded page leaves the work in its kernel alone.
 */
export async function runOpeningCell(lab, panel, ours) {
  const { context, sessionContext, content: notebook } = panel;
  if (started.has(context)) return;
  started.add(context);
  try {
    await Promise.all([context.ready, sessionContext.ready, panel.revealed]);
    if (!(await isUnusedPython(sessionContext.session?.kernel)) || panel.isDisposed) return;
    const cell = notebook.widgets.find((each) => each.model.type === "code");
    if (cell?.model.sharedModel.getSource() !== ours) return;
    if (cell.model.executionState === "running") return; // the user was quicker
    keepChartInView(notebook, cell);
    cell.addClass("erpt-starting");
    await lab.NotebookActions.runCells(notebook, [cell], sessionContext);
    cell.removeClass("erpt-starting");
  } finally {
    started.delete(context);
  }
}

async function isUnusedPython(kernel) {
  if ((await kernel?.info)?.language_info.name !== "python") return false;
  const reply = await kernel.requestExecute({ code: "", silent: true }).done;
  return reply.content.execution_count === 0;
}

/** As the output grows, scroll just enough to show all of its chart, until the user takes over. */
function keepChartInView(notebook, cell) {
  const pane = notebook.outerNode;
  const watch = new ResizeObserver(() => {
    const chart = cell.node.querySelector(".erpt-chart");
    if (!chart) return;
    const seen = pane.getBoundingClientRect();
    const hidden = chart.getBoundingClientRect().bottom + 8 - seen.bottom;
    const spare = cell.outputArea.node.getBoundingClientRect().top - seen.top;
    pane.scrollTop += Math.max(0, Math.min(hidden, spare));
  });
  watch.observe(cell.outputArea.node);
  const stop = () => watch.disconnect();
  for (const event of ["wheel", "pointerdown", "keydown"]) {
    notebook.node.addEventListener(event, stop, { capture: true, once: true, passive: true });
  }
  cell.model.sharedModel.changed.connect((_, change) => change.sourceChange && stop());
  cell.disposed.connect(stop);
}
