// What is cut off, too small, covered or struck through on a screen of the story.
stepper => {
  const all = (selector) => [...stepper.querySelectorAll(selector)].filter((e) => e.checkVisibility());
  const flaws = [];
  const page = stepper.ownerDocument.documentElement;
  if (page.scrollWidth > innerWidth || (innerWidth > 600 && page.scrollHeight > innerHeight)) flaws.push("the page scrolls");
  for (const box of all(".narration, .symbols .body, .words .body, .work .body, .note, .panel > footer")) {
    if (box.scrollHeight > box.clientHeight + 2 || box.scrollWidth > box.clientWidth + 2) flaws.push(`cut off: ${box.textContent.slice(0, 40)}`);
  }
  if (/[{}`]|\(s\)/.test(all(".sentence")[0].textContent)) flaws.push("markup in the sentence");
  for (const text of all(".sentence, .terms")) {
    const size = parseFloat(getComputedStyle(text).fontSize);
    if (innerWidth > 1200 && size < 16) flaws.push(`${size} px: ${text.textContent.slice(0, 20)}`);
  }
  for (const sheet of all(".drawing svg[role=img]")) {
    const frame = sheet.getBoundingClientRect();
    const texts = [...sheet.querySelectorAll("text:not(.closed)")].filter((text) => text.textContent);
    const inner = (text) => {
      const { x, y, width, height } = text.getBoundingClientRect();
      return [x + 2, y + 0.3 * height, x + width - 2, y + 0.7 * height];
    };
    for (const [k, text] of texts.entries()) {
      const [left, top, right, foot] = inner(text);
      if (left < frame.left || right > frame.right || top < frame.top || foot > frame.bottom) flaws.push(`outside: ${text.textContent}`);
      for (const other of texts.slice(0, k)) {
        const [a, b, c, d] = inner(other);
        if (a < right && left < c && b < foot && top < d) flaws.push(`${text.textContent} covers ${other.textContent}`);
      }
      if (text.previousElementSibling?.matches(".card, .tag, .vertex")) continue;
      const crosses = (edge) => {
        const back = edge.getScreenCTM().inverse();
        for (let x = left; x <= right; x += 2) for (let y = top; y <= foot; y++) if (edge.isPointInStroke(new DOMPoint(x, y).matrixTransform(back))) return true;
      };
      if (/\d/.test(text.textContent) && [...sheet.querySelectorAll(".edge")].some(crosses)) flaws.push(`struck through: ${text.textContent}`);
    }
  }
  return flaws;
}
