// The problem. A drawing is laid out in pixels, so that its text keeps the size of all other text.

const MOST_NAMES = 40;

// Moves a text sideways, if an edge of the sheet would cut it off.
function keepInside(text, width) {
  const box = text.getBBox();
  const shift = Math.max(0, 2 - box.x) - Math.max(0, box.x + box.width + 2 - width);
  return () => shift && text.setAttribute("dx", shift);
}

const label = (x, y, text, kind = "", anchor = "middle") => svg("text", { x, y, class: kind, "text-anchor": anchor }, text);

// A class's roles in the running call, and its name.
function classLabel(number, overlay) {
  return [["in", "out"].filter((role, k) => overlay.classes?.[k] === number).join(", "), `class ${number}`];
}

function gridDrawing({ layers, rows, classRows, ends, edges, labels }, width, height, em) {
  const classes = Math.ceil(rows / classRows);
  const [left, right, top, bottom] = [1.6 * em, (classes > 1 ? 6.2 : 1.6) * em, 1.6 * em, 0.3 * em];
  const dy = (height - top - bottom) / rows;
  const dx = Math.min((width - left - right) / Math.max(1, layers), 2.6 * dy);
  const start = left + (width - left - right - dx * layers) / 2;
  const x = (layer) => start + layer * dx;
  const y = (row) => top + (row + 0.5) * dy;
  const radius = clamp(Math.min(dx, dy) / 7, 1, 4);
  const box = (first, last, low, high, kind, pad = 0.5 * em) =>
    svg("rect", { class: kind, rx: 4, x: x(first) - pad, y: y(low - 0.5), width: (last - first) * dx + 2 * pad, height: (high - low + 1) * dy });
  const lines = (bold) => edges.filter((edge) => edge[4] === bold).map(([a, b, c, d]) => `M${x(a)} ${y(b)}L${x(c)} ${y(d)}`).join("");
  const vertices = new Set(edges.flatMap(([a, b, c, d]) => [`M${x(a)} ${y(b)}h0`, `M${x(c)} ${y(d)}h0`]));
  const fixed = [
    svg("path", { class: "edge", d: lines(false) }),
    svg("path", { class: "edge bold", d: lines(true) }),
    svg("path", { class: "dots", d: [...vertices].join(""), "stroke-width": 2 * radius }),
    dx > 0.9 * em && labels.map(([layer, row, text]) => label(x(layer), y(row), text, "letter")),
    ends.map(([layer, row]) => svg("circle", { class: "end", cx: x(layer), cy: y(row), r: radius + 3 })),
  ];

  return (overlay) => {
    const [first, last] = overlay.layers ?? [];
    const rowsOf = (number) => [number * classRows, Math.min(rows, (number + 1) * classRows) - 1];
    const bands = Array.from({ length: classes > 1 && classes <= 64 ? classes : 0 }, (_, number) => {
      const [active, text] = classLabel(number, overlay);
      const [low, high] = rowsOf(number);
      const write = (words, down) => label(x(layers) + 1.1 * em, y((low + high) / 2) + down * em, words, active ? "active" : "faint", "start");
      return [
        box(0, layers, low, high, number % 2 ? "band" : "band shaded", 0.8 * em),
        active && classRows * dy > 1.6 * em
          ? [write(text, -0.5), write(active, 0.5)]
          : active
            ? write(`${number}: ${active}`, 0)
            : classRows * dy > em && write(text, 0),
      ];
    });
    const gate = (layer, number) => number * classRows < rows && box(layer, layer, ...rowsOf(number), "gate", 0.35 * em);
    const caption = first === undefined ? "" : `layers ${first} to ${last}`;
    return [
      bands,
      caption && box(first, last, ...(overlay.window ?? [0, rows - 1]), "window"),
      overlay.half && `${overlay.half}` !== `${overlay.layers}` && box(...overlay.half, ...(overlay.window ?? [0, rows - 1]), "half", 0.25 * em),
      overlay.classes && [gate(first, overlay.classes[0]), gate(last, overlay.classes[1])],
      fixed,
      overlay.closed?.map(([layer, row]) => label(x(layer), y(row), "×", "closed")),
      overlay.vertex && svg("circle", { class: "here", cx: x(overlay.vertex[0]), cy: y(overlay.vertex[1]), r: radius + 4 }),
      caption && label(clamp(x((first + last) / 2), 4 * em, width - 4 * em), 0.75 * em, caption, "active"),
    ];
  };
}

// Vertices stand in their order on an ellipse, so that each colour class is one arc.
function graphDrawing({ names, edges, ends, classSize }, width, height, em) {
  const n = names.length;
  const classes = Math.ceil(n / classSize);
  const ry = Math.max(em, height / 2 - 3.1 * em);
  const rx = clamp(width / 2 - 6.8 * em, em, 2.2 * ry);
  const radius = clamp((1.5 * Math.min(rx, ry)) / n, 2, 0.95 * em);
  const inside = radius >= 0.6 * em && names.every((name) => name.length <= 2);
  const at = (v, out = 0) => {
    const angle = (2 * Math.PI * (v + 0.5)) / n - Math.PI / 2;
    return [width / 2 + (rx + out) * Math.cos(angle), 0.5 * em + height / 2 + (ry + out) * Math.sin(angle)];
  };
  const beside = (v, out, text, kind, down = 0) => {
    const [x, y] = at(v, out);
    const side = (x - width / 2) / (rx + out);
    return label(x, y + down, text, kind, side > 0.25 ? "start" : side < -0.25 ? "end" : "middle");
  };
  const classOf = (v) => Math.floor(v / classSize);

  function arrow(u, v) {
    const [[ax, ay], [bx, by]] = [at(u), at(v)];
    // Each edge bends to its left, so that the two directions between a pair stay apart.
    const [mx, my] = [(ax + bx) / 2 - (by - ay) * 0.1, (ay + by) / 2 + (bx - ax) * 0.1];
    const angle = Math.atan2(by - my, bx - mx);
    const back = (distance, turn = 0, [x, y] = [bx, by]) => [x - distance * Math.cos(angle + turn), y - distance * Math.sin(angle + turn)];
    const tip = back(radius + 5);
    const wing = (turn) => back(clamp(radius * 0.7, 3, 9), turn, tip);
    return `M${ax} ${ay}Q${mx} ${my} ${tip}M${wing(0.45)}L${tip}L${wing(-0.45)}`;
  }
  const arrows = edges.map(([u, v]) => [classOf(u), classOf(v), arrow(u, v)]);

  return (overlay) => {
    const members = new Set(overlay.members);
    const pushed = ([from, to]) => from === overlay.classes?.[0] && to === overlay.classes[1];
    const path = (list) => list.map(([, , d]) => d).join("");
    const arcs = Array.from({ length: classes > 1 ? classes : 0 }, (_, number) => {
      const [low, high] = [number * classSize, Math.min(n, (number + 1) * classSize) - 1];
      const points = Array.from({ length: 33 }, (_, k) => at(low + ((high - low) * k) / 32)).join(" ");
      const [active, text] = classLabel(number, overlay);
      const [middle, kind] = [(low + high) / 2, active ? "active" : "faint"];
      // A class is named outside the ellipse, unless the vertices' names leave no room there.
      const write = (words, down) =>
        inside || n > MOST_NAMES
          ? beside(middle, radius + 1.7 * em, words, kind, down)
          : label(at(middle, -radius - 2.2 * em)[0], at(middle, -radius - 1.6 * em)[1] + down, words, kind);
      const between = !inside && n <= 8 && high > low;
      return [
        svg("polyline", { class: active ? "arc active" : "arc", points, "stroke-width": 2 * radius + 0.9 * em }),
        between
          ? beside(Math.ceil(middle) - 0.5, radius + 1.2 * em, active ? `${text}: ${active}` : text, kind)
          : active
            ? [write(text, -0.5 * em), write(active, 0.5 * em)]
            : classes <= 12 && write(text, 0),
      ];
    });
    const vertices = names.map((name, v) => {
      const [cx, cy] = at(v);
      const end = ["s", "t"].filter((role, k) => ends[k] === v).join(", ");
      const kind = `vertex ${v === overlay.vertex ? "here" : ""}`;
      return [
        members.has(v)
          ? svg("rect", { class: `${kind} member`, x: cx - radius, y: cy - radius, width: 2 * radius, height: 2 * radius, rx: radius / 4 })
          : svg("circle", { class: kind, cx, cy, r: radius }),
        inside
          ? [label(cx, cy, name, "name"), end && label(...at(v, radius + 0.8 * em), end, "letter")]
          : (n <= MOST_NAMES || end) && beside(v, radius + 0.9 * em, end ? `${name} (${end})` : name, end ? "letter" : ""),
      ];
    });
    return [
      arcs.map(([arc]) => arc),
      svg("path", { class: "edge arrow", d: path(arrows.filter((edge) => !pushed(edge))) }),
      svg("path", { class: "edge pushed", d: path(arrows.filter(pushed)) }),
      arcs.map(([, name]) => name),
      vertices,
      label(0.2 * em, 0.7 * em, overlay.levels ?? "", "active", "start"),
    ];
  };
}

// The nodes are in prefix order, so the leaves come from left to right.
function formulaDrawing({ texts, parents }, width, height, em) {
  const depths = [];
  for (const parent of parents) depths.push(parent < 0 ? 0 : depths[parent] + 1);
  const leaves = [...texts.keys()].filter((k) => !parents.includes(k));
  const [dx, dy] = [Math.min(width / leaves.length, 7 * em), Math.min(height / (most(depths) + 1), 5 * em)];
  const x = (k) =>
    leaves.includes(k)
      ? width / 2 + (leaves.indexOf(k) - (leaves.length - 1) / 2) * dx
      : (x(parents.indexOf(k)) + x(parents.lastIndexOf(k))) / 2;
  const places = texts.map((_, k) => [x(k), height / 2 + (depths[k] - most(depths) / 2) * dy]);
  const radius = clamp(0.42 * Math.min(dx, dy), 2, 1.15 * em);
  const branches = (nodes) => nodes.map((k) => (k ? `M${places[parents[k]]}L${places[k]}` : "")).join("");

  return ({ node }) => {
    const path = [];
    for (let k = node; k > 0; k = parents[k]) path.push(k);
    return [
      svg("path", { class: "edge arrow", d: branches([...texts.keys()]) }),
      svg("path", { class: "edge pushed", d: branches(path) }),
      places.map(([cx, cy], k) => [
        svg("circle", { class: `vertex ${k === node ? "here" : ""}`, cx, cy, r: radius }),
        radius > 0.4 * em && label(cx, cy, texts[k], texts[k].length > 2 ? "" : "name"),
      ]),
    ];
  };
}

const DRAWINGS = { graph: graphDrawing, grid: gridDrawing, formula: formulaDrawing };

function drawingView({ scene: { picture } }) {
  const sheet = svg("svg", { role: "img", "aria-label": `The ${picture?.kind}` });
  const { element, note, body } = panel("drawing", picture?.kind ?? "", h("div.body", {}, sheet));
  element.hidden = !picture;
  let [size, draw, shown] = [];

  function update({ overlay }) {
    const [width, height] = [body.clientWidth, body.clientHeight];
    if (!picture || !width) return;
    if (size !== `${width} ${height}`) {
      [size, shown] = [`${width} ${height}`, null];
      const em = parseFloat(getComputedStyle(body).fontSize);
      draw = DRAWINGS[picture.kind](picture, width, height, em);
    }
    if (shown === JSON.stringify(overlay)) return;
    shown = JSON.stringify(overlay);
    put(sheet, draw(overlay));
    for (const move of [...sheet.querySelectorAll("text")].map((text) => keepInside(text, width))) move();
    const everyone = overlay.members?.length === picture.names?.length;
    put(note, overlay.members ? `squares are in U${everyone ? ", which is all of V" : ""}` : picture.legend);
  }

  return { element, update };
}
