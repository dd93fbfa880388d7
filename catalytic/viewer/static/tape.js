// The catalytic tape as its difference from the start. A short tape shows its digits, in rows.
// A long one has a square for each bit, in columns, so that a register's cell is one column.

const MOST_DIGITS = 384;

function tapeLayout({ length, group, rows, cell }) {
  const squares = Math.ceil(length / group);
  if (length > MOST_DIGITS) {
    const place = (k) => [Math.floor(k / rows), k % rows];
    return { squares, rows, columns: Math.ceil(squares / rows), place, index: (column, row) => column * rows + row };
  }
  const columns = cell * Math.ceil(Math.max(Math.min(length, 48), length / 4) / cell);
  const place = (k) => [k % columns, Math.floor(k / columns)];
  return { squares, rows: Math.ceil(length / columns), columns, place, index: (column, row) => row * columns + column, digits: true };
}

function tapeView(source, ask) {
  const { length, group, cell, initial } = source.scene.tape;
  const { squares, rows, columns, place, index, digits } = tapeLayout(source.scene.tape);
  const borrowed = bytesOf(initial);
  let size = { x: 1, y: 1 };

  function bitAt({ offsetX, offsetY }) {
    const [column, row] = [Math.floor(offsetX / size.x), Math.floor(offsetY / size.y)];
    const within = column >= 0 && column < columns && row >= 0 && row < rows && index(column, row) < squares;
    return within ? index(column, row) * group : null;
  }
  const canvas = h("canvas", {
    role: "img",
    onclick: (event) => bitAt(event) !== null && ask({ action: "blame", value: bitAt(event) }),
    onpointermove: (event) => (canvas.title = bitAt(event) === null ? "" : `bit ${count(bitAt(event))}: click to go to its last change`),
  });
  const { element, note } = panel("tape", "Catalytic tape", h("div.body", {}, canvas));
  element.hidden = !length;

  function paint(moment) {
    const [width, height, scale] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
    if (!width) return;
    [canvas.width, canvas.height] = [Math.round(width * scale), Math.round(height * scale)];
    const y = height / Math.max(rows, 2);
    size = { x: Math.min(width / columns, (digits ? 1.5 : 4) * y), y };
    const pen = canvas.getContext("2d");
    const style = getComputedStyle(canvas);
    const colour = (name) => style.getPropertyValue(`--${name}`);
    const [zero, one, dirty] = ["bit-0", "bit-1", "dirty"].map(colour);
    // Whole device pixels keep the squares sharp.
    const corner = (column, row) => [Math.round(column * size.x * scale), Math.round(row * size.y * scale)];
    const box = (k) => {
      const [column, row] = place(k);
      const [[left, top], [right, foot]] = [corner(column, row), corner(column + 1, row + 1)];
      return [left, top, right - left, foot - top];
    };
    const difference = bytesOf(moment.difference);
    const least = Math.min(size.x, size.y) * scale;
    const [gap, dot] = [least >= 4 ? 1 : 0, Math.max(1, Math.round(0.42 * least))];
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    for (let k = 0; k < squares; k++) {
      const [[left, top, wide, tall], changed, was] = [box(k), bitOf(difference, k), bitOf(borrowed, k)];
      if (changed || digits) {
        pen.fillStyle = changed ? dirty : colour(Math.floor(k / cell) % 2 ? "panel" : "shade");
        pen.fillRect(left, top, Math.max(1, wide - gap * changed), tall - gap);
      } else {
        pen.fillStyle = was || group > 1 ? one : zero;
        pen.fillRect(left + ((wide - dot) >> 1), top + ((tall - dot) >> 1), dot, dot);
      }
      if (digits) {
        pen.font = `${changed ? 700 : 400} ${0.8 * least}px ${colour("mono")}`;
        pen.fillStyle = colour(changed ? "panel" : "soft");
        pen.fillText(was ^ changed, left + wide / 2, top + 0.54 * tall);
      }
    }
    // The field that the next instruction touches is outlined, one line of squares at a time.
    Object.assign(pen, { strokeStyle: colour("ink"), lineWidth: 1.5 * scale });
    const run = digits ? columns : rows;
    for (const [, address, bits] of moment.address.filter(([tape]) => tape === "catalytic")) {
      const last = Math.min(squares - 1, Math.floor((address + bits - 1) / group));
      for (let k = Math.max(0, Math.floor(address / group)); k <= last; k += run - (k % run)) {
        const [[left, top], [x, y, wide, tall]] = [box(k), box(Math.min(last, k + run - 1 - (k % run)))];
        pen.strokeRect(left, top + scale, x + wide - left, y + tall - top - 2 * scale);
      }
    }
  }

  function update() {
    const { moment } = source;
    const { dirty } = moment.meters;
    const state = dirty ? `${count(dirty)} of ${bitsText(length)} differ` : `✓ all ${bitsText(length)} as borrowed`;
    canvas.setAttribute("aria-label", state);
    put(
      note,
      h("span.key", {}, !digits && [h("i.same"), "as borrowed"], h("i.changed"), "changed", group > 1 && ` · ${bitsText(group)} a square`),
      h(`span.badge.${dirty ? "dirty" : "clean"}`, {}, state),
    );
    paint(moment);
  }

  return { element, update };
}
