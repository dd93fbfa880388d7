// Building elements. Strings only ever become text nodes, so no name or source line is markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return put(element, children);
}

function put(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = fill(document.createElement(tag), attributes, children);
  element.classList.add(...classes.filter(Boolean));
  return element;
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function panel(name, title, body) {
  const note = h("span.note");
  const heading = h("h2", {}, h("button.zoom", { type: "button", title: "Enlarge, or shrink again" }, title, icon("zoom")));
  const element = h(`section.panel.${name}`, { "aria-label": title }, h("header", {}, heading, note), body);
  return { element, note, body };
}

// Scrolls one box alone: scrollIntoView would move the whole notebook.
function reveal(box, child, neighbours = 2) {
  if (!child) return;
  const margin = Math.min(neighbours * child.offsetHeight, (box.clientHeight - child.offsetHeight) / 2);
  const least = child.offsetTop + child.offsetHeight + margin - box.clientHeight;
  box.scrollTop = Math.min(Math.max(box.scrollTop, least), child.offsetTop - margin);
}

// Makes the text in a box smaller until all of it shows, but no smaller than can be read.
function fit(box) {
  for (let scale = 100; scale >= 60; scale -= 5) {
    box.style.setProperty("--fit", scale / 100);
    if (box.scrollHeight <= box.clientHeight + 1) break;
  }
}

// A count from 2^53 on is text. So two counts are equal just if they are ===.
const exact = (number) => (number < 2 ** 53 ? Number(number) : String(BigInt(number)));
const count = (number) => (typeof number === "string" ? BigInt(number) : number).toLocaleString("en-US");
const bitsText = (number) => `${count(number)} bit${number === 1 ? "" : "s"}`;
const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
const bitOf = (bytes, k) => ((bytes[k >> 3] ?? 0) >> (k & 7)) & 1;
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const most = (values) => values.reduce((a, b) => Math.max(a, b), 1);
