// Puts the panels together around one source of moments.

const STOP_MARKS = { halted: "✓", fault: "✗", breakpoint: "●", write: "✎", refused: "!", interrupted: "‖" };

function mount(host, source, { keys, isDark, onmove }) {
  let chosen = null; // the step at which the call that the user clicked on began
  let view = source.lecture ? "lecture" : "panels";
  let theme = null; // the user's own choice
  let pointed = false; // whether the pointer was used since the last key
  let [busy, queued] = [null, null];

  // One request is under way at a time, and of those that come meanwhile only the last is kept.
  function ask(request) {
    queued = request;
    busy ??= (async () => {
      root.setAttribute("aria-busy", true);
      while (queued) {
        const next = queued;
        queued = null;
        if (!["set", "clear"].includes(next.action)) chosen = null;
        await source.ask(next);
      }
      root.setAttribute("aria-busy", false);
      busy = null;
    })();
    return busy;
  }

  function toggle(text) {
    const set = source.breakpoints.find((point) => point[1] === text);
    ask(set ? { action: "clear", value: set[0] } : { action: "set", value: text });
  }

  function followTheme() {
    const wanted = theme ?? (isDark() ? "dark" : "light");
    if (root.dataset.theme === wanted) return;
    root.dataset.theme = wanted;
    update();
  }

  function enlarge(wanted) {
    for (const panel of root.querySelectorAll(".panel")) panel.classList.toggle("large", panel === wanted && !panel.matches(".large"));
    update();
  }

  function onclick({ target, detail }) {
    if (target.closest(".zoom")) enlarge(target.closest(".panel"));
    // A clicked button must not keep the space bar for itself.
    if (detail && !target.closest("input, select")) root.focus({ preventScroll: true });
  }

  const bar = controls(source, ask, {
    switchTheme: () => ((theme = root.dataset.theme === "dark" ? "light" : "dark"), followTheme()),
    switchView: () => show(view === "lecture" ? "panels" : "lecture"),
    isLecture: () => view === "lecture",
    shrink: () => enlarge(null),
  });
  bar.by.addEventListener("change", () => update());
  const timeline = timelineView(source, (value) => (bar.pause(), ask({ action: "scrub", value })));
  const [listing, drawing] = [sourceView(source, toggle), drawingView(source)];
  const columns = [
    [listing, instructionsView(source)],
    [drawing, registersView(source, toggle)],
    [stackView(source, (call) => ((chosen = call.entered), update())), wordsView(source)],
  ];
  if (!source.scene.picture) columns[1].push(columns[2].pop());
  const layouts = { panels: { above: timeline, columns } };
  if (source.lecture) {
    const sides = [[source.scene.picture ? drawing : listing], [symbolsView(source), treeView(source, ask)]];
    layouts.lecture = { above: narrationView(source), columns: sides };
  }
  const [above, main] = [h("div.above"), h("main")];
  const tape = tapeView(source, ask);
  const [counter, status, points] = [h("b"), h("div.status", { role: "status" }), h("div.points")];
  const [problem, instance] = source.scene.title;
  const root = h(
    `div.stepper.${source.live ? "live" : "page"}.${source.scene.picture ? "" : "plain"}`,
    {
      onclick,
      onpointerdown: () => (pointed = true),
      onkeydown: () => (pointed = false),
      // Nor must a menu keep the arrow keys, once an option has been clicked.
      onchange: ({ target }) => pointed && target.matches("select") && root.focus({ preventScroll: true }),
      tabindex: -1,
    },
    h("header.top", {}, h("h1", {}, problem, " ", h("bdi", {}, instance)), status, h("div.counter", {}, "step ", counter)),
    bar.element,
    above,
    main,
    tape.element,
    h("footer", {}, h("p.statement", {}, source.statement), points),
  );

  function show(wanted) {
    root.dataset.view = view = wanted;
    put(above, layouts[view].above.element);
    put(main, layouts[view].columns.map((views) => h("div.column", {}, views.map(({ element }) => element))), bar.help);
    enlarge(null);
  }

  function update(part) {
    layouts[view].above.update();
    if (part === "chart") return;
    const { moment } = source;
    // By line, the search for a register's cell is part of the line that uses the register.
    const plumbing = bar.by.value === "line" && moment.stop.reason === "moved";
    const running = moment.stack.findLast(({ code }) => !(plumbing && source.scene.codes[code].locates));
    const call = view === "lecture" ? lectured(moment) ?? running : moment.stack.find(({ entered }) => entered === chosen) ?? running;
    const { reason, text } = moment.stop;
    put(counter, count(moment.step));
    const unrestored = reason === "fault" && !moment.depth;
    status.dataset.reason = reason;
    put(
      status,
      text && !(view === "lecture" && ["halted", "fault"].includes(reason)) && h("span", {}, `${STOP_MARKS[reason]} ${text}`),
      unrestored && h("button", { type: "button", onclick: () => ask({ action: "blame", value: null }) }, "Go to the last write"),
    );
    put(points, source.breakpoints.map(([, text]) => h("button", { type: "button", title: "Remove", onclick: () => toggle(text) }, `● ${text} ×`)));
    for (const shown of [...layouts[view].columns.flat(), tape]) shown.update(moment, call);
    onmove?.(view);
  }

  // At a beat, the source shows the line that has just run, and not the next one.
  function lectured({ stack }) {
    const { at, kind, pc } = source.lecture.beats[source.lecture.numberAt(source.index)];
    return at === source.index && pc >= 0 && !["enter", "end"].includes(kind) && stack.length ? { ...stack.at(-1), pc } : null;
  }

  host.attachShadow({ mode: "open" }).append(h("style", {}, STYLE), root);
  source.onchange = update;
  keys.addEventListener("keydown", bar.onkey);
  const sizes = new ResizeObserver(() => update());
  sizes.observe(root);
  show(view);
  followTheme();
  return { followTheme, show, close: () => (bar.pause(), sizes.disconnect(), keys.removeEventListener("keydown", bar.onkey)) };
}
