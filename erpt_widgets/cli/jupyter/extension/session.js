// What a notebook's present kernel holds: which widgets, and the effects of which cells.

/** It sends a "change" event whenever `has` or `waitingFor` may answer otherwise. */
export class Session extends EventTarget {
  #lab;
  #context;
  #dialogs;
  #widgets = null; // the ids of those made before this page connected, once the kernel has said
  #ran = new WeakMap(); // from a cell's model to the source that it last ran
  #running = false;

  constructor(lab, { sessionContext, model }, dialogs) {
    super();
    [this.#lab, this.#context, this.#dialogs] = [lab, sessionContext, dialogs];
    sessionContext.kernelChanged.connect(() => this.#forget());
    sessionContext.statusChanged.connect((_, status) => {
      if (["restarting", "autorestarting", "dead"].includes(status)) this.#forget(new Set());
    });
    const executed = (_, { notebook, cell, success }) => {
      if (notebook.model !== model) return;
      this.#ran.set(cell.model, success ? cell.model.sharedModel.getSource() : null);
    };
    lab.NotebookActions.executed.connect(executed);
    sessionContext.disposed.connect(() => lab.NotebookActions.executed.disconnect(executed));
    this.#forget();
  }

  get #kernel() {
    return this.#context.session?.kernel;
  }

  get waitingFor() {
    if (this.#running) return "cells";
    return this.#kernel && !this.#widgets ? "kernel" : null;
  }

  has(id) {
    return Boolean(this.#kernel?.hasComm(id) || this.#widgets?.has(id));
  }

  /** Run `cell`, after those above it that this kernel has not run as they now stand. */
  async runDownTo(notebook, cell) {
    const run = (cells) =>
      this.#lab.NotebookActions.runCells(notebook, cells, this.#context, this.#dialogs);
    const isNeeded = ({ model }) =>
      model.type === "code" && this.#ran.get(model) !== model.sharedModel.getSource();
    this.#setRunning(true);
    try {
      if (!(await this.#ensureKernel())) return;
      // The cell goes last and alone, so that its picture stays meanwhile, and if another fails.
      const above = notebook.widgets.slice(0, notebook.widgets.indexOf(cell)).filter(isNeeded);
      if (above.length && !(await run(above))) {
        const failed = above.find(isNeeded);
        if (failed) await notebook.scrollToCell(failed);
      } else if (!cell.isDisposed) await run([cell]);
    } finally {
      this.#setRunning(false);
    }
  }

  async #ensureKernel() {
    const context = this.#context;
    await context.ready;
    if (this.#kernel?.status === "dead") await context.shutdown();
    if (!this.#kernel && (await context.startKernel())) await this.#dialogs?.selectKernel(context);
    return Boolean(this.#kernel);
  }

  #setRunning(running) {
    this.#running = running;
    this.dispatchEvent(new Event("change"));
  }

  /** Start afresh, and ask the kernel for its widgets unless they are known. */
  async #forget(widgets = null) {
    const ran = (this.#ran = new WeakMap());
    this.#widgets = widgets;
    this.dispatchEvent(new Event("change"));
    if (widgets || !this.#kernel) return;
    const asked = this.#kernel.requestCommInfo({ target_name: "jupyter.widget" });
    const reply = await asked.catch(() => null);
    if (ran !== this.#ran) return; // the answer of a kernel that has gone since
    this.#widgets = new Set(Object.keys(reply?.content.comms ?? {}));
    this.dispatchEvent(new Event("change"));
  }
}
