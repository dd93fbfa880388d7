// The panels of text. Each `update` takes the moment, and the call that the user is looking at.

const TOKENS =
  /(#.*|""".*|.*"""$)|("[^"]*"|'[^']*')|(@\w+|\b(?:def|if|elif|else|for|in|while|with|return|and|or|not|is|assert|break|continue)\b)|(\binverse\b)|(\b\d+\b)/g;
const TOKEN_KINDS = ["comment", "string", "keyword", "inverse", "number"];

function highlighted(line) {
  const parts = [];
  let done = 0;
  for (const match of line.matchAll(TOKENS)) {
    const kind = TOKEN_KINDS[match.slice(1).findIndex(Boolean)];
    parts.push(line.slice(done, match.index), h(`span.${kind}`, {}, match[0]));
    done = match.index + match[0].length;
  }
  return [parts, line.slice(done)];
}

function sourceView(source, toggle) {
  const { scene } = source;
  const { element, note, body } = panel("source", "Source", h("div.body.code"));

  function update(moment, call) {
    const code = scene.codes[call?.code ?? 0];
    const { file, first, lines } = scene.sources[code.source];
    const current = call && scene.instructions[call.pc][1];
    const starts = new Set(scene.instructions.slice(code.entry, code.end).map(([, line, starts]) => starts && line));
    element.classList.toggle("backward", code.backward);
    const direction = code.backward ? "▲ backwards: the inverse" : "▼ forwards";
    put(note, h("span.file", {}, file), h("span.badge.direction", {}, call ? direction : "■ halted"));
    const rows = lines.map((text, k) => {
      const number = first + k;
      const point = `break ${file}:${number}`;
      const set = source.breakpoints.some(([, text]) => text === point);
      const gutter = starts.has(number)
        ? h("button.gutter", { "aria-pressed": String(set), title: point, onclick: () => toggle(point) }, number)
        : h("span.gutter", {}, number);
      const mark = h("span.mark", {}, number === current && (code.backward ? "▲" : "▼"));
      const line = h("span.text", {}, highlighted(text));
      // A long line wraps under its own indentation.
      line.style.setProperty("--hang", `${text.search(/\S|$/) + 4}ch`);
      return h(`div.row.${number === current ? "current" : ""}`, {}, gutter, mark, line);
    });
    reveal(put(body, rows), rows[current - first]);
  }

  return { element, update };
}

function instructionsView({ scene }) {
  const { element, note, body } = panel("instructions", "Instructions", h("div.body.code"));

  function update(moment, call) {
    put(note, call && scene.codes[call.code].title);
    if (!call) return put(body);
    const { entry, end, backward } = scene.codes[call.code];
    const first = Math.max(entry, call.pc - 60);
    element.classList.toggle("backward", backward);
    const rows = scene.instructions.slice(first, Math.min(end, call.pc + 60)).map(([text], k) => {
      const current = first + k === call.pc;
      const [, op, rest] = text.match(/^(\S+\s*)(.*)$/);
      const line = h("span.text", { title: text }, h("span.keyword", {}, op), rest);
      return h(`div.row.${current ? "current" : ""}`, {}, h("span.gutter", {}, first + k), h("span.mark", {}, current && "▶"), line);
    });
    reveal(put(body, rows), rows[call.pc - first]);
  }

  return { element, update };
}

function stackView({ scene }, choose) {
  const { element, note, body } = panel("stack", "Call stack", h("div.body"));

  function update(moment, chosen) {
    put(note, `depth ${moment.depth}`);
    const rows = moment.stack.map((call) => {
      const { title, backward } = scene.codes[call.code];
      const given = call.arguments.map(([name, value], k) => [
        h("span", {}, call === chosen && `${name}=`, h("b", {}, value), k + 1 < call.arguments.length && ","),
        " ",
      ]);
      return h(
        `button.call.${backward ? "backward" : ""}.${call === chosen ? "current" : ""}`,
        { type: "button", title: placeOf(scene, call), onclick: () => choose(call) },
        h("span.mark", {}, backward ? "▲" : "▼"),
        h("span.name", {}, h("strong", {}, title), " ", h("span.arguments", {}, given)),
        h("span.size", {}, bitsText(call.bits)),
      );
    });
    const more = moment.depth - rows.length;
    put(body, [...rows].reverse(), more > 0 && h("p.empty", {}, `and ${count(more)} more`));
    reveal(body, rows[moment.stack.indexOf(chosen)]);
  }

  return { element, update };
}

function wordsView({ scene }) {
  const { element, body } = panel("words", "Work and other tapes", h("div.body"));
  const words = (list) =>
    list.map(([name, value, width]) => h("span.word", {}, name, " = ", h("b", {}, value), h("small", {}, ` ${width} bit${width === "1" ? "" : "s"}`)));
  const entry = (name, content) => [h(`dt.${name}`, {}, name), h(`dd.${name}`, {}, content.length ? content : h("span.faint", {}, "empty"))];

  function update(moment, call) {
    const { address, jumps } = moment.meters;
    const going = moment.address.map(([tape, bit]) => `${tape} bit ${count(bit)}`).join(", ");
    const list = [
      entry("frame", words(call?.words ?? [])),
      entry("shared", words(moment.shared)),
      entry("address", [h("span.word", {}, going ? h("b", {}, going) : "idle"), h("span.faint", {}, `${bitsText(address)}, ${count(jumps)} jumps`)]),
      entry("output", moment.output && [h("span.word", {}, h("b", {}, moment.output))]),
      entry("input", words(scene.input)),
    ];
    fit(put(body, h("dl", {}, list)));
  }

  return { element, update };
}

const ringOf = ({ modulus, field }) => (field ? `over GF(${count(modulus)})` : `mod ${count(modulus)}`);

function registersView(source, toggle) {
  const { element, note, body } = panel("registers", "Registers", h("div.body"));
  element.hidden = !source.scene.hasRegisters;

  function register([name, added, tau, role], { modulus, field }, named, forms) {
    const value = field ? tau ^ added : (tau + added) % modulus;
    const point = `watch ${name}`;
    const set = source.breakpoints.some(([, text]) => text === point);
    const title = `${name} = τ + ${added} = ${value}, where τ = ${tau}. Click to watch it.`;
    return h(
      `button.register.${added ? "dirty" : ""}`,
      { type: "button", title, "aria-pressed": String(set), onclick: () => toggle(point) },
      named && h("small", {}, role ? `${name} · ${role}` : name),
      named && forms.has(name) ? h("span", {}, termsOf(forms.get(name))) : added ? `τ+${added}` : "τ",
      named && h("small", {}, `${value}, from ${tau}`),
    );
  }

  function update({ registers, symbols }) {
    const forms = new Map(symbols.rows.map(([name, , terms]) => [name, terms]));
    put(note, registers.length > 0 && ringOf(registers[0]));
    if (!registers.length) return put(body, h("p.empty", {}, "No register is prepared at this step."));
    const few = registers.length === 1 && registers[0].items.length <= 12;
    body.classList.toggle("few", few);
    body.classList.toggle("long", registers[0].modulus > 1e6);
    body.style.setProperty("--digits", `${String(registers[0].modulus).length + 2.6}ch`);
    const rows = registers.map(({ name, role, items, more }) =>
      h(
        "div.vector",
        {},
        !few && h("div.label", {}, h("strong", {}, role), h("small", {}, name)),
        h("div.cells", {}, !few && forms.has(name) && h("div.terms", {}, termsOf(forms.get(name))), items.map((item) => register(item, registers[0], few, forms)), more > 0 && h("span.faint", {}, `+${count(more)}`)),
      ),
    );
    put(body, rows);
    const inUse = rows.filter((row, k) => registers[k].role);
    for (const row of [inUse.at(-1), inUse[0]]) reveal(body, row, 0);
  }

  return { element, update };
}
