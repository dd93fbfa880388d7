// Runs precompile.py on the same Python as the visitors': node precompile.js FOLDER.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadPyodide } from "pyodide";

const home = fileURLToPath(new URL("node_modules/pyodide/", import.meta.url));
const pyodide = await loadPyodide({ indexURL: home, packageBaseUrl: home });
pyodide.mountNodeFS("/site", process.argv[2]);
pyodide.runPython(readFileSync(new URL("precompile.py", import.meta.url), "utf8"));
