// The lecture: its beats, the sentence that says what is happening, and the tree of calls.

const LONGEST_ARGUMENTS = 60;

class Lecture {
  constructor({ calls, beats }) {
    Object.assign(this, { calls, beats });
    for (const call of calls) {
      const parent = calls[call.parent];
      Object.assign(call, { children: [], depth: parent ? parent.depth + 1 : 0 });
      parent?.children.push(call);
    }
    // The start and the end of a call belong to its caller's level.
    for (const beat of beats) beat.level = (calls[beat.call]?.depth ?? 0) - ["enter", "leave", "whole"].includes(beat.kind);
  }

  // The number of the last beat up to a moment.
  numberAt(index) {
    return this.beats.findLastIndex(({ at }) => at <= index);
  }

  // The moments at which a move from this one may stop.
  stops(action, index, backward) {
    const { level } = this.beats[this.numberAt(index)];
    const wanted = {
      step: () => true,
      next: (beat) => beat.level < level || (beat.level === level && (beat.kind !== "enter" || backward)),
      out: (beat) => beat.level < level,
    };
    return new Set(this.beats.filter(wanted[action]).map(({ at }) => at));
  }
}

function callText(scene, call) {
  const given = call.arguments.map(([name, value]) => `${name}=${value}`).join(", ");
  const brief = given.length > LONGEST_ARGUMENTS ? call.arguments.map(([, value]) => value).join(", ") : given;
  return [h("strong", {}, scene.codes[call.code].title), h("span.arguments", {}, `(${brief})`)];
}

// An effect names the registers, so beside one only the numbers are given.
function briefArguments({ arguments: given, effect }) {
  const left = given.filter(([, value]) => !(effect?.includes("=") && value.includes("[")));
  return left.map(([name, value]) => (left.length <= 2 ? `${name}=${value}` : value)).join(", ");
}

const outcome = ({ effect, result }) => [effect, result && `returns ${result}`].filter(Boolean).join(", and ");
const stepsText = (steps) => `${count(steps)} step${steps === 1 ? "" : "s"}`;
// A docstring's `names` are shown as code.
const prose = (text) => text.split("`").map((part, k) => (k % 2 ? h("code", {}, part) : part));

function narrationView(source) {
  const { scene, lecture } = source;
  const element = h("section.panel.narration", { "aria-label": "What is happening", "aria-live": "polite" });
  const docOf = (call) => scene.sources[scene.codes[call.code].source].doc;

  function lineAt(pc) {
    const code = scene.codes.find(({ entry, end }) => entry <= pc && pc < end);
    const { first, lines } = scene.sources[code.source];
    return [code.backward && h("span.inverse", {}, "undoing "), highlighted(lines[scene.instructions[pc][1] - first].trim())];
  }

  function updated(at) {
    const items = (k) => source.moments[k].registers.flatMap(({ items }) => items);
    const before = new Map(items(at - 1).map(([name, added]) => [name, added]));
    const names = items(at).filter(([name, added]) => before.get(name) !== added).map(([name]) => name);
    return names.length ? `updates ${names.join(" and ")}` : `updates ${items(at).length ? "a register" : "the tape"}`;
  }

  function told({ kind, at }, call, { stop, meters, output, step }) {
    const name = call && callText(scene, call);
    if (stop.reason === "halted") return [h("strong", {}, `Answer: ${stop.answer}`), "The machine has halted, and every bit of the borrowed tape is as it was."];
    if (stop.reason === "fault") return [h("strong", {}, "The run fails"), stop.text];
    if (kind === "end") return ["The recording ends here", `The run goes on, and ${bitsText(meters.dirty)} differ from the start.`];
    // A routine without a docstring borrows that of its nearest caller that has one.
    let teller = call;
    while (teller && !docOf(teller)) teller = lecture.calls[teller.parent];
    const undoes = scene.codes[call.code].backward;
    const opening = teller === call ? undoes && h("span.inverse", {}, "Undoes: ") : teller && h("span.faint", {}, `Part of ${scene.codes[teller.code].title}: `);
    let sentence = teller && [opening, prose(docOf(teller))];
    if (call.setUp) sentence = undoes ? "Hands the registers back, and undoes their set-up." : "Finds room for the registers in the borrowed bits. Each now holds some value τ.";
    const start = sentence || (step === 0 && scene.tape.length > 0 && `The machine borrows ${bitsText(scene.tape.length)}, which it must give back as they are.`);
    return {
      start: [[step === 0 ? "Start of " : "Inside ", name], start],
      enter: [["Calls ", name], sentence || (undoes && "Runs its lines from the bottom up, and undoes each.")],
      leave: [[call.passed ? "Passes over the rest of " : "End of ", name], sentence],
      whole: [[call.passed ? "Passes over " : "Runs ", name], sentence],
      update: [[name, " ", kind === "update" && updated(at)], sentence],
      output: [[name, " writes to the output tape"], `It now holds ${output}.`],
    }[kind];
  }

  function update() {
    const number = lecture.numberAt(source.index);
    const beat = lecture.beats[number];
    const [call, moment] = [lecture.calls[beat.call], source.moments[beat.at]];
    const [headline, sentence] = told(beat, call, moment);
    const over = ["halted", "fault"].includes(moment.stop.reason);
    const backward = !over && Boolean(call && scene.codes[call.code].backward);
    const ended = ["leave", "whole"].includes(beat.kind) && !over;
    element.classList.toggle("backward", backward);
    element.dataset.kind = over ? moment.stop.reason : beat.kind;
    put(
      element,
      h("div.headline", {}, h("span.mark", {}, over ? STOP_MARKS[moment.stop.reason] : backward ? "▲" : "▼"), h("p", {}, headline), h("small", {}, `${count(number + 1)} of ${count(lecture.beats.length)}`)),
      h("p.sentence", {}, sentence),
      h(
        "p.detail",
        {},
        ended && [outcome(call) && h("span.effect", {}, outcome(call)), h("span.faint", {}, stepsText(call.steps))],
        beat.pc >= 0 && !over && beat.kind !== "end" && h("code", {}, lineAt(beat.pc)),
        number === 0 && h("span.faint", {}, "Press → for the next update or call, and ↓ to go over a call."),
      ),
    );
  }

  return { element, update };
}

function treeView(source, ask) {
  const { scene, lecture } = source;
  const { element, note, body } = panel("tree", "Calls", h("div.body"));
  const toggled = new Map(); // the user's own choices; otherwise the running calls are open
  put(note, "▲ marks an inverse");

  function update() {
    const beat = lecture.beats[lecture.numberAt(source.index)];
    const current = lecture.calls[beat.call] ?? lecture.calls[0];
    const path = new Set();
    for (let call = current; call; call = lecture.calls[call.parent]) path.add(call);

    function rows(call) {
      const { backward } = scene.codes[call.code];
      const open = call.children.length > 0 && (toggled.get(call) ?? path.has(call));
      const onclick = () => (toggled.set(call, !open), update());
      const row = h(
        `div.node.${backward ? "backward" : ""}.${call === current ? "current" : ""}.${call.first > source.index ? "later" : ""}`,
        {},
        call.children.length
          ? h("button.twist", { type: "button", "aria-expanded": String(open), "aria-label": "Open or close", onclick }, open ? "−" : "+")
          : h("span.twist", { title: call.passed && "passed over" }, call.passed ? "⋯" : ""),
        h(
          "button.name",
          { type: "button", onclick: () => ask({ action: "scrub", value: call.first }) },
          h("span.mark", {}, backward ? "▲" : "▼"),
          h("strong", {}, scene.codes[call.code].title),
          " ",
          h("span.arguments", {}, briefArguments(call)),
          " ",
          h("span.effect", {}, outcome(call)),
        ),
        h("span.size", {}, call.steps !== undefined && stepsText(call.steps)),
      );
      row.style.setProperty("--depth", call.depth);
      return [row, open && call.children.map(rows)];
    }
    put(body, lecture.calls.slice(0, 1).map(rows));
    reveal(body, body.querySelector(".current"));
  }

  return { element, update };
}
