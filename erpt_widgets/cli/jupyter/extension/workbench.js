// A new notebook with the workbench running in it.
import { exists, saveNotebook } from "./files.js";
import { runOpeningCell } from "./opening.js";

const SUFFIXES = [
  "csv tsv tab txt dat prn xlsx xlsm xlsb xls ods xml html htm dta",
  "parquet pq feather arrow rds rda rdata zip gz bz2 xz",
];
export const DATA_FILES = new RegExp(`\\.(${SUFFIXES.join(" ").replaceAll(" ", "|")})$`, "i");

/** The notebook goes beside the files, since a kernel starts in its notebook's folder. */
export async function openWorkbench(lab, documents, folder, names) {
  const source = code(names);
  let path = lab.PathExt.join(folder, "workbench.ipynb");
  for (let k = 2; await exists(documents, path); k++) {
    path = lab.PathExt.join(folder, `workbench-${k}.ipynb`);
  }
  const cell = { cell_type: "code", id: "workbench", source, metadata: { trusted: true } };
  await saveNotebook(documents, path, {
    cells: [{ ...cell, outputs: [], execution_count: null }],
    metadata: { kernelspec: { name: "python3", display_name: "Python 3", language: "python" } },
    nbformat: 4,
    nbformat_minor: 5,
  });
  const panel = documents.openOrReveal(path, "Notebook");
  runOpeningCell(lab, panel, source);
  return panel;
}

function code(names) {
  const lines = ["import erpt_widgets as ew", "", "bench = ew.Workbench()"];
  if (!names.length) return [...lines, "bench"].join("\n");
  // Python would take a leading ~ for a home folder.
  const paths = names.map((x) => (x[0] === "~" ? `os.path.abspath(${literal(x)})` : literal(x)));
  if (names.some((name) => name[0] === "~")) lines.unshift("import os", "");
  // Shown first, it answers a file that it cannot read with its reading options, not a traceback.
  return [...lines, "display(bench)", `bench.load(${paths.join(", ")})`].join("\n");
}

/** A Python string on one line, with whatever cannot be seen spelled out. */
function literal(text) {
  const spelled = (letter) => `\\U${letter.codePointAt(0).toString(16).padStart(8, "0")}`;
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[\p{C}\p{Zl}\p{Zp}]/gu, spelled)}"`;
}
