// What can be taken away: a drawing as an SVG file, with the colours that it has on the screen, and
// the pages of a handout.

const DRAWN_WITH = "fill fill-opacity stroke stroke-width stroke-dasharray stroke-linecap stroke-linejoin font-family font-size font-weight dominant-baseline paint-order";

function saveDrawing(sheet, name) {
  const copy = sheet.cloneNode(true);
  const originals = sheet.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, k) => {
    const style = getComputedStyle(originals[k]);
    for (const property of DRAWN_WITH.split(" ")) element.setAttribute(property, style.getPropertyValue(property));
    element.removeAttribute("class");
  });
  const [width, height] = [sheet.clientWidth, sheet.clientHeight];
  const paper = svg("rect", { width, height, fill: getComputedStyle(sheet).getPropertyValue("--panel") });
  fill(copy, { width, height, viewBox: `0 0 ${width} ${height}` }, [paper, ...copy.children]);
  const href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" }));
  h("a", { href, download: `${name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// A copy of the whole screen as it stands, for a handout.
function copyOf(screen, into) {
  const copy = into.appendChild(screen.cloneNode(true));
  const pairs = (selector) => [...screen.querySelectorAll(selector)].map((own, k) => [own, copy.querySelectorAll(selector)[k]]);
  for (const [own, twin] of pairs("canvas")) if (own.width && own.height) twin.getContext("2d").drawImage(own, 0, 0);
  for (const [own, twin] of pairs(".body")) twin.scrollTop = own.scrollTop;
}
