// The buttons, the keys, and playing.

const ICONS = {
  step: "M4 12h14M13 6l6 6-6 6",
  next: "M4 16a8 8 0 0 1 15.5-3M20.5 7l-1 6-6-1M12 18.5v.1",
  out: "M7 20v-7a5 5 0 0 1 5-5h7M15 3.5l4.5 4.5-4.5 4.5",
  resume: "M5 6l6 6-6 6M13 6l6 6-6 6",
  seek: "M7 6l6 6-6 6M18 5v14",
  play: "M8 5l11 7-11 7z",
  pause: "M7 5h2v14H7zM15 5h2v14h-2z",
  zoom: "M14 5h5v5M19 5l-5.5 5.5M10 19H5v-5M5 19l5.5-5.5",
  theme: "M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z",
};

// An action, its label, and its forward and backward names and keys.
const MOVES = [
  ["step", "Step", ["Step", "ArrowRight"], ["Step back", "ArrowLeft"]],
  ["next", "Over", ["Step over", "ArrowDown"], ["Back over", "ArrowUp"]],
  ["out", "Out", ["Step out", "o"], ["Back out", "O"]],
  ["resume", "Continue", ["Continue", "c"], ["Continue backwards", "C"]],
  ["seek", "", ["Go to the end", "End"], ["Go to the start", "Home"]],
];
const KEY_NAMES = { ArrowRight: "→", ArrowLeft: "←", ArrowDown: "↓", ArrowUp: "↑", " ": "Space", O: "Shift+O", C: "Shift+C", P: "Shift+P" };
const CLICKS = [
  "In the story, ↓ opens a call or a repeat, and ↑ closes it again.",
  "Click a line number to break there, and in the panels a register to watch it.",
  "Click a bit of the tape to go to its last change.",
  "Click a call in the panels to see its source and its words.",
  "Click a panel's name to enlarge it. Escape shrinks it.",
];
const SPEEDS = [1, 4, 15, 60];
const READING = 4000; // ms, for a screen of the story

function icon(name, mirrored = false) {
  const path = svg("path", { d: ICONS[name], transform: mirrored && "matrix(-1 0 0 1 24 0)" });
  return svg("svg", { viewBox: "0 0 24 24", class: `icon ${name}`, "aria-hidden": true }, path);
}

function parseStep(text) {
  const plain = text.replace(/[, _]/g, "");
  const power = plain.match(/^(\d{1,4})\^(\d{1,3})$/);
  if (power) return exact(BigInt(power[1]) ** BigInt(power[2]));
  const [, whole, fraction = "", exponent = 0] = plain.match(/^(\d+)(?:\.(\d*))?(?:e\+?(\d{1,3}))?$/i) ?? [];
  const zeros = exponent - fraction.length;
  return whole && zeros >= 0 ? exact(BigInt(whole + fraction + "0".repeat(zeros))) : null;
}

function controls(source, ask, { switchTheme, switchView, shrink, isStory, forStory }) {
  const actions = new Map([["Escape", () => ((help.hidden = true), shrink())]]);
  const keys = h("dl");
  const help = h("aside.help", { hidden: true }, keys, h("ul", {}, CLICKS.map((text) => h("li", {}, text))));
  let playing = null;

  const choice = (label, options) =>
    h("select", { "aria-label": label, title: label }, options.map(([value, text]) => h("option", { value }, text)));
  const by = choice("Step by", [["line", "by line"], ["instruction", "by instruction"]]);
  const unit = () => (isStory() ? "screen" : by.value);
  const speed = choice("Speed", SPEEDS.map((rate) => [rate, `${rate} / s`]));
  speed.value = SPEEDS[1];

  function button(name, key, act, ...content) {
    actions.set(key, act);
    const title = `${name} (${KEY_NAMES[key] ?? key})`;
    keys.append(h("div", {}, h("dt", {}, h("kbd", {}, KEY_NAMES[key] ?? key)), h("dd", {}, name)));
    return h("button", { type: "button", "aria-label": name, title, onclick: act }, content);
  }

  function mover([action, label, ...directions], backward) {
    const act = () => (pause(), ask({ action, backward, by: unit(), value: backward ? 0 : null }));
    const words = backward ? action === "step" && "Back" : label;
    const content = [words && h("span", {}, words), icon(action, backward)];
    return button(...directions[+backward], act, backward ? content.reverse() : content);
  }

  async function play(backward) {
    if (playing) return pause();
    const run = (playing = {});
    const place = () => (isStory() ? source.story.current : source.moment.step);
    showPlaying();
    while (playing === run) {
      const [began, before] = [performance.now(), place()];
      await ask({ action: "step", backward, by: unit() });
      if (place() === before || source.moment.stop.reason !== "moved") break;
      await new Promise((wake) => setTimeout(wake, began + (isStory() ? READING : 1000 / speed.value) - performance.now()));
    }
    if (playing === run) pause();
  }

  function pause() {
    playing = null;
    showPlaying();
  }

  const player = button("Play", " ", () => play(false));
  player.classList.add("primary");
  function showPlaying() {
    const name = playing ? "Pause" : "Play";
    player.setAttribute("aria-label", name);
    put(player, icon(name.toLowerCase()), h("span", {}, name));
  }
  showPlaying();

  function field(label, placeholder, submit) {
    const onkeydown = ({ key, target }) => {
      if (key !== "Enter") return;
      pause();
      const accepted = submit(target.value.trim());
      target.setAttribute("aria-invalid", !accepted);
      if (!accepted) return;
      target.value = "";
      target.closest(".stepper").focus({ preventScroll: true }); // the arrow keys step again
    };
    return h("input", { "aria-label": label, title: label, placeholder, spellcheck: "false", onkeydown });
  }
  const goTo = field("Go to step", "go to step…", (text) => {
    const value = parseStep(text);
    return value !== null && ask({ action: "seek", value });
  });
  const breakAt = field("Break at a routine, FILE:LINE or `if CONDITION`; or `watch EXPRESSION`", "break at…", (text) =>
    text && ask({ action: "set", value: /^(break|watch) /.test(text) ? text : `break ${text}` }),
  );

  const element = h(
    "nav.controls",
    {},
    forStory,
    [
      h("div.group", {}, MOVES.map((move) => mover(move, true)).reverse()),
      h("div.group", {}, button("Play backwards", "P", () => play(true), icon("play", true)), player),
      h("div.group", {}, MOVES.map((move) => mover(move, false))),
      speed,
      source.hasInstructions && by,
      goTo,
      source.live && breakAt,
    ].map((control) => (control && control.classList.add("in-panels"), control)),
    h(
      "div.group",
      {},
      source.story && button("Story or panels", "v", switchView, h("b.in-story", {}, "Panels"), h("b.in-panels", {}, "Story")),
      source.story && button("Print the story", "h", () => print(), "Print"),
      button("Light or dark", "t", switchTheme, icon("theme")),
      button("Help", "?", () => (help.hidden = !help.hidden), "?"),
    ),
  );

  function onkey(event) {
    const target = event.composedPath()[0];
    const typing = target.matches?.("input:not([type=range]), select, textarea") || target.isContentEditable;
    // Space must still press a button that was reached with Tab.
    const pressing = event.key === " " && target.matches?.("button, summary");
    if (typing || pressing || event.ctrlKey || event.metaKey || event.altKey) return;
    // A presenter's clicker sends the page keys.
    const act = actions.get({ PageDown: "ArrowRight", PageUp: "ArrowLeft" }[event.key] ?? event.key);
    if (!act) return;
    event.preventDefault();
    event.stopPropagation();
    act();
  }

  return { element, help, by, onkey, pause };
}
