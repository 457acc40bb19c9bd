// The course: a working copy of its lessons, and the first one's chart.
import { exists, saveNotebook, shipped } from "./files.js";
import { runOpeningCell } from "./opening.js";

const FIRST = "01-start-here.ipynb";
const FOLDER = "erpt-tutorials";

/** Where the server says that the first lesson is. `erpt lab` and Binder do, and no link can. */
const servedLesson = (lab) => lab.PageConfig.getOption("erptFirstLesson");

export function runFirstLessonWhenOpened(lab, notebooks) {
  notebooks.widgetAdded.connect((_, panel) => {
    if (panel.context.path === servedLesson(lab)) drawFirstChart(lab, panel);
  });
}

export async function openCourse(lab, documents, cwd) {
  const folder = await courseFolder(lab, documents, cwd);
  const names = new Set([FIRST]);
  for (const name of names) {
    // Lessons link to one another, which saves keeping a list of them.
    const text = await shipped(`tutorials/${name}`);
    for (const [, linked] of text.matchAll(/\]\(([\w-]+\.ipynb)\)/g)) names.add(linked);
    const path = lab.PathExt.join(folder, name);
    if (!(await exists(documents, path))) await saveNotebook(documents, path, JSON.parse(text));
  }
  const panel = documents.openOrReveal(lab.PathExt.join(folder, FIRST), "Notebook");
  drawFirstChart(lab, panel);
  return panel;
}

async function courseFolder(lab, documents, cwd) {
  const { basename, dirname, join } = lab.PathExt;
  const served = servedLesson(lab);
  if (served && (await exists(documents, dirname(served)))) return dirname(served);
  if (basename(cwd) === FOLDER || (await exists(documents, join(cwd, FIRST)))) return cwd;
  const folder = join(cwd, FOLDER);
  if (!(await exists(documents, folder))) {
    await documents.services.contents.save(folder, { type: "directory" });
  }
  return folder;
}

async function drawFirstChart(lab, panel) {
  const { cells } = JSON.parse(await shipped(`tutorials/${FIRST}`));
  const { source } = cells.find((cell) => cell.cell_type === "code");
  await runOpeningCell(lab, panel, [source].flat().join(""));
}
