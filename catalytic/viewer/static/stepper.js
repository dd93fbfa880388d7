// Puts the panels together around one source of moments.

const STOP_MARKS = { halted: "✓", fault: "✗", breakpoint: "●", write: "✎", refused: "!", interrupted: "‖" };

function mount(host, source, { keys, isDark, onmove }) {
  let chosen = null; // the step at which the call that the user clicked on began
  let view = source.story ? "story" : "panels";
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

  const pager = source.story && storyControls(source, (request) => (bar.pause(), ask(request)));
  const bar = controls(source, ask, {
    switchTheme: () => ((theme = root.dataset.theme === "dark" ? "light" : "dark"), followTheme()),
    switchView: () => show(view === "story" ? "panels" : "story"),
    isStory: () => view === "story",
    forStory: pager?.elements,
    shrink: () => enlarge(null),
  });
  bar.by.addEventListener("change", () => update());
  const timeline = timelineView(source, (value) => (bar.pause(), ask({ action: "scrub", value })));
  const [listing, drawing, words, tape] = [sourceView(source, toggle), drawingView(source), wordsView(source), tapeView(source, ask)];
  const columns = [
    [listing, instructionsView(source)],
    [drawing, registersView(source, toggle)],
    [stackView(source, (call) => ((chosen = call.entered), update())), words],
  ];
  if (!source.scene.picture) columns[1].push(columns[2].pop());
  const layouts = { panels: { above: timeline, columns, below: [tape] } };
  if (source.story) {
    const sides = [[source.scene.picture ? drawing : listing], [source.scene.hasRegisters ? symbolsView(source) : words]];
    layouts.story = { above: narrationView(source), columns: sides, below: [workView(source), tape] };
  }
  const [above, main, below, handout] = [h("div.above"), h("main"), h("div.below"), h("div.handout")];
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
    below,
    h("footer", {}, h("p.statement", {}, source.statement), points),
  );

  function show(wanted) {
    root.dataset.view = view = wanted;
    put(above, layouts[view].above.element);
    put(main, layouts[view].columns.map((views) => h("div.column", {}, views.map(({ element }) => element))), bar.help);
    put(below, layouts[view].below.map(({ element }) => element));
    enlarge(null);
  }

  function update(part) {
    if (view === "story") source.story.reveal(source.index), pager.update();
    layouts[view].above.update();
    if (part === "chart") return;
    const { moment } = source;
    // By line, the search for a register's cell is part of the line that uses the register.
    const plumbing = bar.by.value === "line" && moment.stop.reason === "moved";
    const running = moment.stack.findLast(({ code }) => !(plumbing && source.scene.codes[code].locates));
    const call = view === "story" ? told(moment) ?? running : moment.stack.find(({ entered }) => entered === chosen) ?? running;
    const { reason, text } = moment.stop;
    put(counter, count(moment.step));
    const unrestored = reason === "fault" && !moment.depth;
    status.dataset.reason = reason;
    put(
      status,
      text && !(view === "story" && ["halted", "fault"].includes(reason)) && h("span", {}, `${STOP_MARKS[reason]} ${text}`),
      unrestored && h("button", { type: "button", onclick: () => ask({ action: "blame", value: null }) }, "Go to the last write"),
    );
    put(points, source.breakpoints.map(([, text]) => h("button", { type: "button", title: "Remove", onclick: () => toggle(text) }, `● ${text} ×`)));
    for (const shown of [...layouts[view].columns.flat(), ...layouts[view].below]) shown.update(moment, call);
    onmove?.(view);
  }

  // In the story, the source shows the line that has just run, and not the next one.
  function told({ stack }) {
    const { at, kind, pc } = source.story.current;
    const code = source.scene.codes.findIndex(({ entry, end }) => entry <= pc && pc < end);
    return at === source.index && code >= 0 && kind !== "enter" ? { ...stack.at(-1), code, pc } : null;
  }

  // Printing gives a handout: each screen of the story, as it is opened now.
  function handOut() {
    const [was, index, colours, { number, screens }] = [view, source.index, theme, source.story];
    host.classList.add("printing");
    theme = "light";
    followTheme();
    show("story");
    put(handout);
    screens.forEach((_, value) => (source.ask({ action: "screen", value }), copyOf(root, handout)));
    source.story.go(number);
    source.ask({ action: "scrub", value: index });
    theme = colours;
    followTheme();
    show(was);
  }

  const listening = new AbortController();
  const listen = (target, event, act) => target.addEventListener(event, act, { signal: listening.signal });
  if (source.story) {
    listen(window, "beforeprint", handOut);
    listen(window, "afterprint", () => (put(handout), host.classList.remove("printing")));
  }
  host.attachShadow({ mode: "open" }).append(h("style", {}, STYLE), root, handout);
  source.onchange = update;
  listen(keys, "keydown", bar.onkey);
  const sizes = new ResizeObserver(() => update());
  sizes.observe(root);
  show(view);
  followTheme();
  return { followTheme, show, close: () => (bar.pause(), sizes.disconnect(), listening.abort()) };
}
