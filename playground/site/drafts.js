// Each example's edited program, kept in the browser. Where that is refused, it lasts until a reload.

const here = new Map();
const keyOf = ({ name, title, link }) => `catalytic draft 1: ${link ? `${name}, ${title}` : name}`;

export function draftOf(example) {
  const key = keyOf(example);
  try {
    return here.get(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

export function keepDraft(example, text) {
  const key = keyOf(example);
  here.delete(key);
  try {
    text === example.program ? localStorage.removeItem(key) : localStorage.setItem(key, text);
  } catch {
    if (text !== example.program) here.set(key, text);
  }
}
