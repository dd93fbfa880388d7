// The story: its screens, the buttons that move through them, and the sentence on each.

class Story {
  constructor(parts) {
    for (const part of parts) {
      Object.assign(part, { parent: parts[part.parent], parts: [] });
      part.parent?.parts.push(part);
    }
    this.parts = parts;
    this.current = parts[0];
    this.layOut();
  }

  // The closed parts whose parents are all open. A parent comes before its parts.
  layOut() {
    for (const part of this.parts) part.seen = !part.parent || (part.parent.seen && part.parent.open);
    this.screens = this.parts.filter(({ seen, open }) => seen && !open);
  }

  get number() {
    return this.screens.indexOf(this.current);
  }

  go(number) {
    this.current = this.screens[clamp(number, 0, this.screens.length - 1)];
  }

  open() {
    const { number, current } = this;
    current.open = current.parts.length > 0;
    this.layOut();
    this.go(number);
  }

  close() {
    this.current = this.current.parent ?? this.current;
    this.current.open = false;
    this.layOut();
  }

  // Opens what hides a moment, and goes to the last screen up to it.
  reveal(index) {
    if (index === this.parts.at(-1).at) return this.go(Infinity);
    while (this.current.at !== index) {
      this.go(this.screens.findIndex(({ at }) => at >= index));
      if (this.current.at === index) return;
      if (this.current.since >= index || !this.current.parts.length) return this.go(this.number - 1);
      this.open();
    }
  }
}

const stepsText = (steps) => `${count(steps)} step${steps === "1" ? "" : "s"}`;
// Names stand out: those in `backticks`, and those like r_in and r[0].
const prose = (text) => text.split(/`([^`]*)`|(\b\w+_\w+(?:\[\d+\])?|\br\[[\d:]+\])/).map((piece, k) => (k % 3 ? piece && h("var", {}, piece) : piece));

function storyControls({ story }, ask) {
  const button = (name, action, backward, content) =>
    h("button", { type: "button", "aria-label": name, onclick: () => ask({ action, backward, by: "screen" }) }, content);
  const [open, close] = [button("Open", "next", false, "Open ↓"), button("Close", "next", true, "Close ↑")];
  const slider = h("input", { type: "range", "aria-label": "Screen", min: 1, oninput: () => ask({ action: "screen", value: slider.value - 1 }) });
  const counter = h("output");
  const elements = [
    h("div.group.in-story", {}, button("Back", "step", true, "← Back"), button("Next", "step", false, "Next →")),
    h("label.screens.in-story", {}, slider, counter),
    h("div.group.in-story", {}, open, close),
  ];

  function update() {
    Object.assign(slider, { max: story.screens.length, value: story.number + 1 });
    put(counter, `${count(story.number + 1)} of ${count(story.screens.length)}`);
    [open.disabled, close.disabled] = [!story.current.parts.length, !story.current.parent];
  }

  return { elements, update };
}

function narrationView({ scene, story, moments, statement }) {
  const element = h("section.panel.narration", { "aria-label": "What is happening", "aria-live": "polite" });
  const borrowed = scene.tape.length;

  // The sentence, and the smaller line under it.
  function told({ kind, text, routine, effect, steps }, { stop, meters, step }) {
    if (kind === "start") {
      const loan = borrowed ? `The machine borrows ${bitsText(borrowed)} that are in use, and must give them back as they are.` : "The machine borrows nothing.";
      return [prose(text), step === 0 ? [loan, h("span.hint", {}, " Press → to go on.")] : statement];
    }
    if (kind !== "end") {
      const sentence = text || "The result goes to the output tape.";
      return [prose(sentence), [effect && h("span.effect", {}, effect), routine && h("span", {}, routine), steps !== "0" && h("span", {}, stepsText(steps))]];
    }
    if (stop.reason === "fault") return [[h("strong", {}, "The run fails: "), stop.text], ""];
    if (stop.reason !== "halted") return [`The recording ends here, and ${bitsText(meters.dirty)} differ from the start.`, statement];
    const used = `It took ${stepsText(String(step))} and at most ${count(meters.peak)} work bits.`;
    return [[h("strong", {}, `Answer: ${stop.answer}`), borrowed > 0 && `. All ${count(borrowed)} borrowed bits are as they were.`], used];
  }

  function update() {
    const part = story.current;
    const [sentence, detail] = told(part, moments[part.at]);
    const kind = part.kind === "end" ? moments[part.at].stop.reason : part.kind;
    element.classList.toggle("backward", part.backward);
    element.dataset.kind = kind;
    const mark = { more: "⟳", halted: "✓", fault: "✗" }[kind] ?? (part.backward ? "▲" : "▼");
    fit(put(element, h("span.mark", {}, mark), h("p.sentence", {}, sentence), h("p.detail", {}, detail)));
  }

  return { element, update };
}

// The work tape: the shared words, and then a frame for each running call. Its end is the peak.
function workView({ scene, moments }) {
  const { element, note, body } = panel("work", "Work tape", h("div.body"));
  const peak = moments.at(-1).meters.peak;

  function update({ meters, stack, depth }) {
    const frames = stack.map(({ code, bits }) => [scene.codes[code].title, bits]);
    const rest = frames.reduce((left, [, bits]) => left - bits, meters.work);
    const piece = ([name, bits]) => {
      const element = h("i", { title: `${name}: ${bitsText(bits)}` });
      element.style.width = `${(100 * bits) / peak}%`;
      return element;
    };
    const names = frames.map(([name]) => name).slice(-2);
    put(note, h("span.badge.work", {}, `${bitsText(meters.work)}, at most ${count(peak)}`), !scene.tape.length && "0 borrowed");
    fit(put(body, h("div.bar", {}, [["outside these calls", rest], ...frames].map(piece)), h("p", {}, "shared words", names.length > 0 && h("span", {}, " + calls: ", depth > names.length && "… › ", names.join(" › ")))));
  }

  return { element, update };
}
