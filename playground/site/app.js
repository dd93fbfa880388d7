// The playground's page. The address always holds the example, the edited program and the step.

import { editorIn } from "./editor.js";
import examples from "./examples.js";
import { packed, unpacked } from "./link.js";
import { Python } from "./python.js";
import { address, openRecording, setAddress } from "./stepper.js";

const MOST_PRINTED = 10_000; // letters

const $ = (selector) => document.querySelector(selector);
const python = new Python();
const editor = editorIn($("#editor"), { onedit, onrun: () => run() });
const drafts = new Map(); // edited programs, by example, while another one is open
let [example, stepper, saving] = [examples[0], null, null];
let recorded = null; // the program that the address's step belongs to

function say(text, kind = "") {
  $("#message").textContent = text;
  $("#report").dataset.kind = kind;
  $("progress").hidden = kind !== "busy";
  $("#stop").disabled = kind !== "busy";
}

function onedit() {
  $("#watching").classList.toggle("stale", Boolean(stepper) && editor.text !== recorded);
  clearTimeout(saving);
  saving = setTimeout(save, 300);
}

async function save() {
  const { text } = editor;
  const program = text !== example.program && (await packed(text));
  if (text === editor.text) setAddress({ example: example.name, program });
}

function hear({ progress, printed }) {
  if (progress) {
    const { step, predicted } = progress;
    say(`Recording the run: at step ${step.toLocaleString("en-US")}${predicted ? ` of about ${predicted.toLocaleString("en-US")}` : ""}…`, "busy");
    if (predicted) $("progress").value = step / predicted;
  } else if ($("#printed").textContent.length < MOST_PRINTED) {
    $("#printed").hidden = false;
    $("#printed").append(`${String(printed).slice(0, MOST_PRINTED)}\n`);
  }
}

function closeRun() {
  stepper?.close();
  stepper = null;
  $("#watching").replaceChildren();
  $("#watching").classList.remove("stale");
}

async function run() {
  const program = editor.text;
  closeRun();
  if (program !== recorded) setAddress({ step: null });
  editor.mark();
  Object.assign($("#printed"), { textContent: "", hidden: true });
  $("progress").removeAttribute("value");
  say("Loading Python…", "busy");
  save();
  const reply = await python.run({ program, example: example.name }, hear);
  if (!reply) return;
  const { recording, problem, line, complaint } = reply;
  if (recording) {
    recorded = program;
    const host = $("#watching").appendChild(document.createElement("div"));
    stepper = await openRecording(host, recording);
    // Unless the visitor has gone on writing, the arrow keys now step.
    if (program === editor.text) document.activeElement.blur();
  }
  if (program === editor.text) editor.mark(line, problem);
  if (complaint === "") say("✓ Solved: the registers end as they should, and the tape is clean.", "good");
  else if (complaint && !line) say(`Not yet: ${complaint}.`, "bad");
  else if (problem) say(line ? `Line ${line}: ${problem}` : problem, "bad");
  else say("Step through the run with the arrow keys.");
}

// Only an example's own text runs unasked.
function open(chosen, program = chosen.program) {
  if (python.finish) python.stop();
  closeRun();
  example = chosen;
  $("#examples").value = example.name;
  $("#task").textContent = example.task;
  editor.text = recorded = program;
  if (program === example.program) return run();
  say("This program is not one of the examples, and has not been run. It is Python: read it, and press Run if you trust it.", "ask");
}

async function followAddress() {
  const fields = address();
  const chosen = examples.find(({ name }) => name === fields.get("example")) ?? examples[0];
  try {
    const program = fields.has("program") ? await unpacked(fields.get("program")) : chosen.program;
    if (chosen === example && program === editor.text) return;
    if (editor.text) drafts.set(example, editor.text);
    open(chosen, program);
  } catch (error) {
    say(error.message, "bad");
  }
}

$("#examples").append(...examples.map(({ name, title }) => new Option(title, name)));
$("#examples").onchange = ({ target }) => {
  const chosen = examples[target.selectedIndex];
  if (editor.text) drafts.set(example, editor.text);
  closeRun();
  setAddress({ step: null });
  open(chosen, drafts.get(chosen));
};
$("#run").onclick = run;
$("#stop").onclick = () => (python.stop(), say("Stopped."));
$("#reset").onclick = () => (closeRun(), setAddress({ step: null }), open(example));
$("#share").onclick = async ({ target }) => {
  await save();
  // Only a secure page has a clipboard.
  const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  target.textContent = copied ? "Copied" : "Copy the address bar";
  setTimeout(() => (target.textContent = "Copy link"), 3000);
};
$("#fold").onclick = ({ target }) => {
  const hidden = ($("#writing").hidden = !$("#writing").hidden);
  target.textContent = hidden ? "Show the program" : "Hide the program";
  target.setAttribute("aria-expanded", !hidden);
};
addEventListener("hashchange", followAddress);
followAddress();
