// The problem. A drawing is laid out in pixels, so that its text keeps the size of all other text.

const MOST_NAMES = 40;

// Moves a text sideways, if an edge of the sheet would cut it off.
function keepInside(text, frame) {
  const { left, right } = text.getBoundingClientRect();
  const shift = Math.max(0, frame.left + 2 - left) - Math.max(0, right + 2 - frame.right);
  return () => shift && text.setAttribute("dx", shift);
}

const label = (x, y, text, kind = "", anchor = "middle") => svg("text", { x, y, class: kind, "text-anchor": anchor }, text);

// A label on a card of its own, so that no edge strikes through it.
function backed(x, y, text, kind, em) {
  const width = (0.64 * text.length + 0.3) * em;
  return [svg("rect", { class: "card", x: x - width / 2, y: y - 0.55 * em, width, height: 1.1 * em, rx: 0.3 * em }), label(x, y, text, kind)];
}

// A class's roles in the running call, and its name.
function classLabel(number, overlay) {
  return [["in", "out"].filter((role, k) => overlay.classes?.[k] === number).join(", "), `class ${number}`];
}

// What a vertex's register holds: the signal on a tag, and beside it the noise that the tape brought.
function valueTag(x, y, [, , signal, noise], em, noisy, side = 1) {
  const flowed = signal !== null && signal !== "0";
  const half = (0.3 * (signal?.length ?? 0) + 0.4) * em;
  return [
    flowed && [svg("rect", { class: "tag", x: x - half, y: y - 0.62 * em, width: 2 * half, height: 1.24 * em, rx: 0.62 * em }), label(x, y, signal, "signal")],
    noisy && backed(x + side * ((flowed ? half : 0.3 * em) + (0.25 * noise.length + 0.2) * em), y, noise, "noise", 0.78 * em),
  ];
}

function gridDrawing({ layers, rows, classRows, ends, edges, labels }, width, height, em) {
  const classes = Math.ceil(rows / classRows);
  const margin = Math.min(3.2, width / em / 11) * em;
  const [left, right, top, bottom] = [margin, classes > 1 ? 6.6 * em : 1.45 * margin, 1.6 * em, 1.3 * em];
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

  // A diagonal edge has a vertex half way.
  const drawn = new Set(edges.flatMap(([a, b, c, d]) => [`${[a, b]}`, `${[c, d]}`, `${[(a + c) / 2, (b + d) / 2]}`]));

  return (overlay, values) => {
    const columns = new Map(values.map(([role, [layer]]) => [role, layer]));
    const names = new Map(values.map((value) => [value[0], value[4]]));
    const room = Math.min(...[...columns.values()].flatMap((a, k, all) => all.slice(k + 1).map((b) => Math.abs(a - b) * dx)));
    // The noise stands outside the first and the last layer, and in the middle if there is room.
    const between = (columns.get("out") - columns.get("mid")) * dx > (0.45 * most(values.map((value) => value[3].length)) + 1.5) * em;
    const noisy = ([role, place]) => dy > 0.9 * em && drawn.has(`${place}`) && (role !== "mid" || between) && (classes === 1 || place[0] < layers);
    const [first, last] = overlay.layers ?? [];
    const rowsOf = (number) => [number * classRows, Math.min(rows, (number + 1) * classRows) - 1];
    const bands = Array.from({ length: classes > 1 && classes <= 64 ? classes : 0 }, (_, number) => {
      const [active, text] = classLabel(number, overlay);
      const [low, high] = rowsOf(number);
      const write = (words, down) => label(x(layers) + 1.8 * em, y((low + high) / 2) + down * em, words, active ? "active" : "faint", "start");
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
      values.map((value) => {
        const [role, [layer, row]] = value;
        const lettered = labels.some(([a, b]) => Math.abs(b - row) < 0.5 && a < layer && a > layer - 1.5);
        const transform = `translate(${x(layer)} ${y(row)}) scale(${Math.min(1, dy / (1.2 * em))})`;
        return svg("g", { transform }, valueTag(0, 0, value, em, noisy(value), role === "in" && !lettered ? -1 : 1));
      }),
      [...columns].map(([role, layer]) => (role !== "mid" || room > 2.9 * em) && label(x(layer), height - 0.6 * em, names.get(role), "active", room > 2.9 * em ? "middle" : role === "in" ? "end" : "start")),
      caption && label(x((first + last) / 2), top - 0.85 * em, caption, "active"),
    ];
  };
}

// The curves stand beside the grid of their pairs, or above it. The leash joins the pair that sets the threshold.
function curvesDrawing(picture, width, height, em) {
  const [left, top] = width > 1.5 * height ? [0.34 * width, 0] : [0, 0.42 * height];
  const grid = gridDrawing(picture, width - left, height - top, em);
  const [across, down] = [left || width, top || height];
  const [wide, tall] = [0, 1].map((axis) => Math.max(1e-3, ...picture.curves.flat().map((point) => point[axis])));
  const scale = Math.min((across - 2.5 * em) / wide, (down - 4.8 * em) / tall);
  const [p, q] = picture.curves.map((curve) => curve.map(([x, y]) => [across / 2 + (x - wide / 2) * scale, down / 2 + 0.7 * em - (y - tall / 2) * scale]));
  const join = (pairs) => pairs.map(([i, j]) => `M${p[i]}L${q[j]}`).join("");
  // A point's name stands on the side away from the other curve.
  const away = ([x, y], other) => (other.reduce((a, b) => (Math.hypot(b[0] - x, b[1] - y) < Math.hypot(a[0] - x, a[1] - y) ? b : a))[1] > y ? -1 : 1);
  const curve = (points, name, other) => [
    svg("polyline", { class: `walk ${name}`, points: points.join(" ") }),
    points.length <= 16 && points.map(([cx, cy], k) => [svg("circle", { class: `point ${name}`, cx, cy, r: 3.5 }), backed(cx, cy + 0.9 * away([cx, cy], other) * em, `${name}${k}`, "", 0.9 * em)]),
  ];

  return (overlay, values) => [
    overlay.within?.length <= 100 && svg("path", { class: "edge", d: join(overlay.within) }),
    curve(p, "p", q),
    curve(q, "q", p),
    overlay.leash && [
      svg("path", { class: "leash", d: join([overlay.leash]) }),
      label(0, 0.7 * em, `${overlay.final ? "the shortest leash" : "on trial"}: p${overlay.leash[0]} to q${overlay.leash[1]}`, "leashed", "start"),
    ],
    svg("g", { transform: `translate(${left} ${top})` }, grid(overlay, values)),
  ];
}

// Vertices stand in their order on an ellipse, so that each colour class is one arc.
function graphDrawing({ names, edges, ends, classSize }, width, height, em) {
  const n = names.length;
  const classes = Math.ceil(n / classSize);
  const ry = Math.max(em, height / 2 - 3.2 * em);
  const rx = clamp(width / 2 - Math.min(6.8 * em, 0.27 * width), em, 2.2 * ry);
  const radius = clamp((1.5 * Math.min(rx, ry)) / n, 2, 1.1 * em);
  const at = (v, out = 0) => {
    const angle = (2 * Math.PI * (v + 0.5)) / n - Math.PI / 2;
    return [width / 2 + (rx + out) * Math.cos(angle), (width > 30 * em ? 0.5 * em : 0) + height / 2 + (ry + out) * Math.sin(angle)];
  };
  const beside = (v, out, text, kind, down = 0) => {
    const [x, y] = at(v, out);
    const side = (x - width / 2) / (rx + out);
    return label(x, y + down, text, kind, side > 0.25 ? "start" : side < -0.25 ? "end" : "middle");
  };
  const caption = (text) => label(width - 0.2 * em, width > 30 * em ? 0.7 * em : height - 0.6 * em, text, "flowed", "end");
  const classOf = (v) => Math.floor(v / classSize);

  // A loop is a small circle on the rim, turned away from both the name and the tags.
  function loop(v) {
    const [[x, y], size] = [at(v), 0.6 * radius];
    const angle = Math.atan2(y - at(v, 1)[1], x - at(v, 1)[0]) + 2.1;
    const [cx, cy] = [x + 1.25 * radius * Math.cos(angle), y + 1.25 * radius * Math.sin(angle)];
    return `M${cx - size} ${cy}a${size} ${size} 0 1 0 ${2 * size} 0a${size} ${size} 0 1 0 ${-2 * size} 0`;
  }

  function arrow(u, v) {
    if (u === v) return loop(v);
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

  // The vertices show one vector: the one that the signal has reached last, or else the rotors.
  function tags(values) {
    const [role] = ["rotor", "out", "mid", "in"].flatMap((wanted) => values.find(([role, , signal]) => role === wanted && (signal !== "0" || role === "rotor")) ?? []);
    // A vertex may be in U more than once, and shows its first register.
    const own = names.flatMap((_, v) => values.filter((value) => value[0] === role && value[1] === v).slice(0, 1));
    const apart = role !== "rotor" && own.every(([, , signal]) => signal !== null);
    return [
      own.map((value) => {
        // A long number shrinks, so that the names stay free.
        const transform = `translate(${at(value[1])}) scale(${Math.min(1, (radius + 0.55 * em) / ((0.3 * value[apart ? 2 : 5].length + 0.4) * em))})`;
        return svg("g", { transform }, apart ? valueTag(0, 0, value, em, false) : backed(0, 0, value[5], "noise", 0.78 * em));
      }),
      role && role !== "rotor" && caption(`${apart ? "signal" : "values"} in ${own[0][4] === role ? `the ${role === "in" ? "earlier" : "later"} copy` : own[0][4]}`),
    ];
  }

  return (overlay, values) => {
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
        n > MOST_NAMES
          ? beside(middle, radius + 1.7 * em, words, kind, down)
          : backed(at(middle, -radius - 2.2 * em)[0], at(middle, -radius - 1.6 * em)[1] + down, words, kind, 0.9 * em);
      const between = n <= 8 && high > low;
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
        (n <= MOST_NAMES || end) && beside(v, radius + 0.9 * em, end ? `${name} (${end})` : name, end ? "letter" : ""),
      ];
    });
    return [
      arcs.map(([arc]) => arc),
      svg("path", { class: "edge arrow", d: path(arrows.filter((edge) => !pushed(edge))) }),
      svg("path", { class: "edge pushed", d: path(arrows.filter(pushed)) + (overlay.thick ?? []).map(([u, v]) => arrow(u, v)).join("") }),
      arcs.map(([, name]) => name),
      vertices,
      tags(values),
      label(0.2 * em, 0.7 * em, overlay.levels ?? "", "active", "start"),
      overlay.count && caption(overlay.count),
    ];
  };
}

// The nodes are in prefix order, so the leaves come from left to right.
function treeDrawing({ texts, parents }, width, height, em) {
  const depths = [];
  for (const parent of parents) depths.push(parent < 0 ? 0 : depths[parent] + 1);
  const leaves = [...texts.keys()].filter((k) => !parents.includes(k));
  const [dx, dy] = [Math.min(width / leaves.length, 10 * em), Math.min(height / (most(depths) + 1), 7 * em)];
  const x = (k) =>
    leaves.includes(k)
      ? width / 2 + (leaves.indexOf(k) - (leaves.length - 1) / 2) * dx
      : (x(parents.indexOf(k)) + x(parents.lastIndexOf(k))) / 2;
  const places = texts.map((_, k) => [x(k), height / 2 + (depths[k] - most(depths) / 2) * dy]);
  const radius = clamp(0.42 * Math.min(dx, dy), 2, 1.3 * em);
  const half = (k) => (radius > 0.4 * em ? Math.max(radius, (0.3 * texts[k].length + 0.4) * em) : radius);
  const branches = (nodes) => nodes.map((k) => (k ? `M${places[parents[k]]}L${places[k]}` : "")).join("");

  return ({ node, tags = [] }) => {
    const path = [];
    for (let k = node; k > 0; k = parents[k]) path.push(k);
    return [
      svg("path", { class: "edge arrow", d: branches([...texts.keys()]) }),
      svg("path", { class: "edge pushed", d: branches(path) }),
      places.map(([cx, cy], k) => [
        svg("rect", { class: `vertex ${k === node ? "here" : ""}`, x: cx - half(k), y: cy - radius, width: 2 * half(k), height: 2 * radius, rx: radius }),
        radius > 0.4 * em && label(cx, cy, texts[k], "name"),
      ]),
      tags.map(([k, text]) => valueTag(places[k][0], places[k][1] - radius - 0.65 * em, [, , text], em)),
    ];
  };
}

const DRAWINGS = { graph: graphDrawing, grid: gridDrawing, formula: treeDrawing, tree: treeDrawing };

function drawingView({ scene: { picture } }) {
  const sheet = svg("svg", { role: "img", "aria-label": `The ${picture?.kind}` });
  const { element, note, body } = panel("drawing", picture?.curves ? "curves" : picture?.kind ?? "", h("div.body", {}, sheet));
  const save = h("button.save", { type: "button", title: "Save the drawing as SVG", onclick: () => saveDrawing(sheet, picture.kind) }, "SVG");
  const key = h("p.explained");
  element.append(h("footer", {}, key));
  note.append(save);
  element.hidden = !picture;
  let [size, draw, shown] = [];

  function update({ overlay, values }) {
    const [width, height] = [body.clientWidth, body.clientHeight];
    if (!picture || !width) return;
    if (size !== `${width} ${height}`) {
      [size, shown] = [`${width} ${height}`, null];
      const em = parseFloat(getComputedStyle(body).fontSize);
      draw = (picture.curves ? curvesDrawing : DRAWINGS[picture.kind])(picture, width, height, em);
    }
    if (shown === JSON.stringify([overlay, values])) return;
    shown = JSON.stringify([overlay, values]);
    put(sheet, draw(overlay, values));
    const frame = sheet.getBoundingClientRect();
    for (const move of [...sheet.querySelectorAll("text")].map((text) => keepInside(text, frame))) move();
    const legend = overlay.legend ?? picture.legend;
    const apart = values.some(([role, , signal]) => signal !== null && role !== "rotor");
    const tagged = apart ? [h("span.term.signal", {}, "signal"), picture.kind === "grid" ? " from the source; grey is noise" : " from the source"] : "grey is what a register holds";
    put(key, values.length > 0 && [tagged, legend && "; "], legend);
  }

  return { element, update };
}
