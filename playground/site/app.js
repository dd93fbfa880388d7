// The playground's page. The address always holds the example, the edited program and the step.

import { draftOf, keepDraft } from "./drafts.js";
import { editorIn } from "./editor.js";
import menu from "./examples.js";
import { exerciseIn, packed, unpacked } from "./link.js";
import { Python } from "./python.js";
import { address, openRecording, setAddress } from "./stepper.js";

const MOST_PRINTED = 10_000; // letters

const $ = (selector) => document.querySelector(selector);
const python = new Python();
const editor = editorIn($("#editor"), { onedit, onrun: () => run() });
const examples = []; // in the menu's order. One from a teacher's link has that `link`
let [example, stepper, saving] = [null, null, null];
let recorded = null; // the program that the address's step belongs to

function say(text, kind = "") {
  $("#message").textContent = text;
  $("#report").dataset.kind = kind;
  $("progress").hidden = kind !== "busy";
  $("#stop").disabled = kind !== "busy";
}

function onedit() {
  keepDraft(example, editor.text);
  $("#watching").classList.toggle("stale", Boolean(stepper) && editor.text !== recorded);
  clearTimeout(saving);
  saving = setTimeout(save, 300);
}

async function save() {
  const { text } = editor;
  const program = text !== example.program && (await packed(text));
  if (text === editor.text) setAddress({ example: !example.link && example.name, exercise: example.link, program });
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
  const reply = await python.run({ program, judge: example.judge }, hear);
  if (!reply) return;
  const { recording, problem, line, said } = reply;
  if (recording) {
    recorded = program;
    const host = $("#watching").appendChild(document.createElement("div"));
    stepper = await openRecording(host, recording);
    // Unless the visitor has gone on writing, the arrow keys now step.
    if (program === editor.text) document.activeElement.blur();
  }
  if (program === editor.text) editor.mark(line, problem);
  if (said && !line && !(said.solved && problem)) tell(said);
  else if (problem) say(line ? `Line ${line}: ${problem}` : problem, "bad");
  else if (recording) say("Step through the run with the arrow keys.");
  else say("The file has run. To step through a run, define a driver named main, or keep a stepper: run = catalytic.debug(…).");
}

function tell({ solved, text, verdict, covers, counterexample }) {
  if (verdict === "blank") say("Write your answer in the editor, and press Run.", "ask");
  else if (solved) say(verdict === "sampled" || !covers ? text : `${text} This is ${verdict} for ${covers}.`, "good");
  else say(text.includes(counterexample) ? text : `${text}\nFor example, ${counterexample}.`, "bad");
}

// Only the own text of one of our examples runs unasked.
function open(chosen, program) {
  if (python.finish) python.stop();
  closeRun();
  example = chosen;
  $("#examples").selectedIndex = examples.indexOf(example);
  $("#task").replaceChildren(Object.assign(document.createElement("strong"), { textContent: example.title }), example.task);
  $("#judge").hidden = !example.link;
  $("#judge pre").textContent = example.judge;
  $("#printed").hidden = true;
  editor.open((recorded = program));
  if (program === example.program && !example.link) return run();
  save();
  if (program === draftOf(example) && !example.link) say("Your edits have been kept, and this program has not been run. Press Run, or Reset for the example's own text.", "ask");
  else say("This program is not one of our examples, and has not been run. It is Python: read it, and press Run if you trust it.", "ask");
}

function addToMenu(label, entries) {
  const group = Object.assign(document.createElement("optgroup"), { label });
  group.append(...entries.map(({ name, title }) => new Option(title, name)));
  $("#examples").append(group);
  examples.push(...entries);
}

async function chosenBy(fields) {
  const link = fields.get("exercise");
  if (!link) return examples.find(({ name }) => name === fields.get("example")) ?? examples[0];
  if (!examples.some((known) => known.link === link)) addToMenu("From a link", [await exerciseIn(link)]);
  return examples.find((known) => known.link === link);
}

async function followAddress() {
  const fields = address();
  try {
    const chosen = await chosenBy(fields);
    // A step without a program is a step of the example's own text.
    const unnamed = (fields.has("step") ? null : draftOf(chosen)) ?? chosen.program;
    const program = fields.has("program") ? await unpacked(fields.get("program")) : unnamed;
    if (chosen !== example || program !== editor.text) open(chosen, program);
  } catch (error) {
    say(error.message, "bad");
  }
}

for (const group of Object.entries(menu)) addToMenu(...group);
example = examples[0];
$("#examples").onchange = ({ target }) => {
  const chosen = examples[target.selectedIndex];
  closeRun();
  setAddress({ step: null });
  open(chosen, draftOf(chosen) ?? chosen.program);
};
$("#run").onclick = run;
$("#stop").onclick = () => (python.stop(), say("Stopped."));
$("#reset").onclick = () => {
  closeRun();
  setAddress({ step: null });
  editor.text = example.program;
  example.link ? say("This is the starting text again. Ctrl+Z brings your edits back.") : run();
};
$("#download").onclick = () => {
  const href = URL.createObjectURL(new Blob([editor.text], { type: "text/x-python" }));
  Object.assign(document.createElement("a"), { href, download: `${example.name}.py` }).click();
};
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
