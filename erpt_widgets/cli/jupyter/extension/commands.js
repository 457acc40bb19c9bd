// The launcher's tiles, the palette's entries and the file browser's menu item.
// A link in a notebook can call a command, so none takes code or a file's name as an argument.
import { openCourse } from "./course.js";
import { shipped } from "./files.js";
import { DATA_FILES, openWorkbench } from "./workbench.js";

const CATEGORY = "Exchange-rate econometrics";

export function addCommands(lab, app, { documents, browsers, browser, launcher, palette }) {
  const add = (id, { execute, ...options }) =>
    app.commands.addCommand(id, {
      ...options,
      describedBy: { args: { type: "object", properties: { cwd: { type: "string" } } } },
      execute: ({ cwd }) =>
        execute(cwd ?? browser.model.path).catch((error) => {
          lab.showErrorMessage("It could not be opened", error);
        }),
    });
  const [courseIcon, workbenchIcon] = ["course", "workbench"].map((name) => icon(lab, name));

  add("erpt:course", {
    label: ({ isPalette }) => (isPalette ? "Open the exchange-rate course" : "Exchange-rate course"),
    caption: "Open the first lesson. Lessons that you have edited are kept.",
    icon: ({ isPalette }) => (isPalette ? undefined : courseIcon),
    execute: (folder) => openCourse(lab, documents, folder),
  });
  add("erpt:workbench", {
    label: ({ isPalette }) => `${isPalette ? "Open the pass" : "Pass"}-through workbench`,
    caption: "From your own file to a pass-through report",
    icon: ({ isPalette }) => (isPalette ? undefined : workbenchIcon),
    execute: (folder) => openWorkbench(lab, documents, folder, []),
  });
  for (const [rank, command] of ["erpt:course", "erpt:workbench"].entries()) {
    launcher?.add({ command, rank, category: CATEGORY, categoryRank: 10 });
    palette?.addItem({ command, rank, category: CATEGORY, args: { isPalette: true } });
  }

  const selected = () =>
    [...(browsers.tracker.currentWidget?.selectedItems() ?? [])].filter(
      (item) => item.type !== "directory" && DATA_FILES.test(item.name),
    );
  add("erpt:open-in-workbench", {
    label: "Open in the pass-through workbench",
    icon: workbenchIcon.bindprops({ stylesheet: "menuItem" }),
    isVisible: () => selected().length > 0,
    execute() {
      const { path } = (browsers.tracker.currentWidget ?? browser).model;
      return openWorkbench(lab, documents, path, selected().map((item) => item.name));
    },
  });
  const selector = '.jp-DirListing-item[data-isdir="false"]';
  app.contextMenu.addItem({ command: "erpt:open-in-workbench", selector, rank: 1.5 });
}

/** Blank until its file arrives, so that JupyterLab's start waits for nothing. */
function icon(lab, name) {
  const svgstr = '<svg xmlns="http://www.w3.org/2000/svg"/>';
  const made = new lab.LabIcon({ name: `erpt-widgets:${name}`, svgstr });
  shipped(`icons/${name}.svg`).then((text) => (made.svgstr = text));
  return made;
}
