// Runs the real package on Pyodide, away from the page, which can end this worker at any time.

import createPyodideModule from "./pyodide/pyodide.asm.js";
import { loadPyodide } from "./pyodide/pyodide.js";

const beside = (path) => new URL(path, import.meta.url).href;

async function start() {
  const print = (printed) => postMessage({ printed });
  // Both addresses are given, so that Pyodide never turns to a host of its own choice.
  const places = { indexURL: beside("pyodide/"), packageBaseUrl: beside("pyodide/") };
  const [pyodide, archive] = await Promise.all([
    loadPyodide({ ...places, createPyodideModule, stdout: print, stderr: print }),
    fetch(beside("catalytic.zip")).then((response) => response.arrayBuffer()),
  ]);
  pyodide.unpackArchive(archive, "zip", { extractDir: "/package" });
  pyodide.runPython("import sys; sys.path.insert(0, '/package')");
  return pyodide.pyimport("runner");
}

const runner = start();

onmessage = async ({ data: { program, judge } }) => {
  try {
    const { run } = await runner;
    const progress = (step, predicted) => postMessage({ progress: { step: Number(step), predicted: Number(predicted) } });
    progress(0);
    postMessage({ reply: JSON.parse(run(program, judge, progress)) });
  } catch (error) {
    postMessage({ crashed: String(error.message ?? error).trim().split("\n").at(-1) });
  }
};
