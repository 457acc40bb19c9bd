// The plugins. `lab` holds what JupyterLab's packages export. Each plugin can be turned off alone,
// with `jupyter labextension disable ID`.
import { addCommands } from "./commands.js";
import { runFirstLessonWhenOpened } from "./course.js";
import { showSavedCharts } from "./saved.js";

export function plugins(lab) {
  const all = [
    {
      id: "erpt-widgets:commands",
      description: "Opens the course and the workbench.",
      requires: [lab.IDocumentManager, lab.IFileBrowserFactory, lab.IDefaultFileBrowser],
      optional: [lab.ILabShell, lab.ILauncher, lab.ICommandPalette],
      activate(app, documents, browsers, browser, shell, launcher, palette) {
        // Jupyter Notebook opens a document in another page, where we could not run it.
        if (shell) addCommands(lab, app, { documents, browsers, browser, launcher, palette });
      },
    },
    {
      id: "erpt-widgets:first-lesson",
      description: "Draws the first lesson's chart, under `erpt lab` and on Binder.",
      requires: [lab.INotebookTracker],
      activate: (app, notebooks) => runFirstLessonWhenOpened(lab, notebooks),
    },
    {
      id: "erpt-widgets:saved-charts",
      description: "Shows an explorer's saved chart when its kernel is gone.",
      requires: [lab.INotebookTracker],
      optional: [lab.ISessionContextDialogs],
      activate: (app, notebooks, dialogs) => showSavedCharts(lab, notebooks, dialogs),
    },
  ];
  return all
    .filter((plugin) => [...plugin.requires, ...(plugin.optional ?? [])].every(Boolean))
    .map((plugin) => ({ ...plugin, autoStart: true }));
}
