// The registers in terms of their starting values, with the terms that have just come and gone.

const FEW_ROWS = 4; // of more, only those are listed that have a name, hold something, or just did
const MOST_ROWS = 8; // more stand side by side
const MOST_NOISE = 4; // terms; more are shown as one

// A form's terms. Each says whether it is new, changed or cancelled since the `earlier` ones.
function termsOf(terms, earlier = terms) {
  const [now, then] = [new Map(terms), new Map(earlier)];
  const comparable = !now.has("?") && !then.has("?");
  const state = (key, text) => (!comparable || then.get(key) === text ? "" : then.has(key) ? "changed" : "new");
  const term = (key, text, mark) => h(`span.term.${key === "1" ? "signal" : ""}.${mark}`, { "data-mark": mark || null }, text);
  const first = (text) => text.replace(/^\+ /, "").replace(/^− /, "−");
  return [
    terms.map(([key, text], k) => [term(key, k ? text : first(text), state(key, text)), " "]),
    comparable && earlier.filter(([key]) => !now.has(key)).map(([key, text]) => [term(key, [text.slice(0, 2), h("del", {}, text.slice(2))], "cancelled"), " "]),
  ];
}

// Where room is short, all noise but the register's own τ is one term.
function brief(terms, own, most) {
  const noise = terms.slice(own).filter(([key]) => !["1", "?"].includes(key));
  if (noise.length <= most) return terms;
  return [...terms.slice(0, own), ["noise", "+ noise"], ...terms.slice(own).filter((term) => !noise.includes(term))];
}

function symbolRows({ rows, words, more, note }, earlier) {
  const before = new Map(earlier?.rows.map(([name, , terms]) => [name, terms]));
  const isBusy = ([name, role, terms]) => role || terms.length > 1 || before.get(name)?.length > 1 || terms[0][1] !== `+ ${terms[0][0]}` || !name.endsWith(`[${indexOf(terms[0][0])}]`);
  const listed = rows.length > FEW_ROWS ? rows.filter(isBusy) : rows;
  const crowded = listed.length > MOST_ROWS;
  const row = ([name, role, terms], then, own = 1) => {
    const [now, earlier] = [terms, then ?? terms].map((form) => brief(form, own, crowded ? 0 : MOST_NOISE));
    const label = h("div.label", { title: name }, h("strong", {}, role || name));
    return h("div.form", {}, label, h("div.terms", {}, termsOf(now, crowded ? now : earlier), !now.length && " 0"));
  };
  const reasons = new Set([note, ...listed.map((form) => form[3])].filter(Boolean));
  return [
    h(`div.forms.${crowded ? "crowded" : ""}`, {}, listed.map((form) => row(form, before.get(form[0]) ?? (earlier?.more ? form[2].slice(0, 1) : undefined)))),
    words.length > 0 && [h("p.divider", {}, "read onto the work tape"), words.map((form) => row(form, earlier?.words.find(([name]) => name === form[0])?.[2], 0))],
    [...reasons].map((why) => h("p.explained", {}, `In the numbers of this run: ${why}.`)),
    more > 0 && h("p.explained", {}, `${count(more)} ${more > 1 ? "registers are" : "register is"} not listed.`),
    rows.length > listed.length && h("p.explained", {}, `${listed.length ? "Each other" : "Each"} register holds just its τ.`),
  ];
}

// The k of τₖ, or the a:b of τ[a:b].
const indexOf = (symbol) => symbol.normalize("NFKD").match(/[\d:]+(?=\]?$)/)?.[0];

function symbolsView(source) {
  const { element, note, body } = panel("symbols", "Registers", h("div.body"));
  element.hidden = !source.scene.hasRegisters;

  function update({ symbols, registers }) {
    const blocks = symbols.rows.some(([name]) => name.includes(":"));
    element.classList.toggle("blocks", blocks || symbols.rows.length > 4);
    put(note, registers.length > 0 && ringOf(registers[0]));
    if (!registers.length) return put(body, h("p.empty", {}, "There are no registers at this step, only borrowed bits."));
    const numbered = symbols.rows.some(([, , terms]) => `${terms}`.includes(";"));
    const key = `τ is what the borrowed tape held.${blocks ? " W is a matrix, and eₖ has a 1 in place k." : ""}${numbered ? " After a ; come the call's numbers, such as classes." : ""}`;
    const numbers = symbols.note && registers.flatMap(({ items }) => items).filter(([, added]) => added).map(([name, added]) => `${name} = τ + ${added}`);
    fit(put(body, symbolRows(symbols, source.earlier?.symbols), numbers && h("p", {}, numbers.join(", ")), h("p.explained", {}, key)));
    reveal(body, body.querySelector(".form:has([data-mark])"), 0);
  }

  return { element, update };
}
