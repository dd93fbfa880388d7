// Where moments come from. Both sources have a scene, a moment, breakpoints, a chart, and `ask`.

function placeOf(scene, call) {
  return `${scene.sources[scene.codes[call.code].source].file}:${scene.instructions[call.pc][1]}`;
}

class Recorded {
  live = false;
  index = 0;
  breakpoints = [];
  onchange = () => {};

  constructor(scene, moments, { statement, hasInstructions, parts }) {
    this.story = new Story(parts);
    Object.assign(this, { scene, moments, statement, hasInstructions, moment: moments[0] });
    this.samples = moments.map(({ meters }, k) => [k, meters.work, meters.dirty]);
  }

  // What the registers are compared with.
  get earlier() {
    return this.moments[this.story.screens[this.story.number - 1]?.at];
  }

  get chart() {
    const last = this.moments.length - 1;
    return {
      samples: this.samples,
      extent: last,
      horizon: last,
      at: this.index,
      caption: `moment ${count(this.index + 1)} of ${count(last + 1)}`,
      ends: [this.moments[0].step, this.moments[last].step],
    };
  }

  async ask({ action, backward, by, value }) {
    const { moments } = this;
    const here = moments[this.index];
    let stop = null;
    const find = (wanted, direction = backward ? -1 : 1) => {
      let k = this.index + direction;
      for (; k > 0 && k < moments.length - 1; k += direction) {
        const hit = this.breakpoints.find(([, text]) => this.stopsAt(text, k));
        if (hit) stop = { reason: "breakpoint", text: `breakpoint ${hit[0]}, ${hit[1]}` };
        if (hit || wanted(moments[k], k)) break;
      }
      return clamp(k, 0, moments.length - 1);
    };
    const outside = ({ depth, stack }) =>
      depth <= here.depth && (here.stack.at(depth - here.depth - 1) ?? stack.at(-1)).entered === stack.at(-1).entered;
    const counts = ({ stack }) => by !== "line" || this.scene.instructions[stack.at(-1).pc][3];

    if (action === "screen" || (by === "screen" && ["step", "next", "out"].includes(action))) stop = this.turn(action, backward, value);
    else if (action === "step") this.index = find(counts);
    else if (action === "next") this.index = find((moment) => counts(moment) && (here.depth ? outside(moment) : moment.depth === 1));
    else if (action === "out") this.index = find((moment) => moment.depth < here.depth && outside(moment));
    if (action === "resume") this.index = find(() => false);
    if (action === "scrub") this.index = value;
    if (action === "seek") {
      this.index = Math.max(0, moments.findLastIndex((moment) => value === null || BigInt(moment.step) <= BigInt(value)));
      if (value && moments[this.index].step !== value) {
        stop = { reason: "refused", text: `step ${count(value)} is not in this recording` };
      }
    }
    if (action === "blame") stop = this.blame(value);
    if (action === "set") this.breakpoints.push([(this.breakpoints.at(-1)?.[0] ?? 0) + 1, value]);
    if (action === "clear") this.breakpoints = this.breakpoints.filter(([number]) => number !== value);
    this.moment = { ...moments[this.index], ...(stop && { stop }) };
    this.onchange();
  }

  // A move in the story, where ↓ opens a part and ↑ closes one.
  turn(action, backward, value) {
    const { story } = this;
    const { kind, parts, since, routine } = story.current;
    if (action === "screen") story.go(value);
    else if (action === "step") story.go(story.number + (backward ? -1 : 1));
    else if (backward || action === "out") story.close();
    else if (parts.length) story.open();
    else if (["call", "more"].includes(kind)) {
      const flags = `--from ${this.moments[since].step}${routine && ` --call '${routine}'`}`;
      return { reason: "refused", text: `not on this page: ${flags} records it` };
    }
    this.index = story.current.at;
    return null;
  }

  stopsAt(text, k) {
    const [before, now] = [this.moments[k - 1], this.moments[k]];
    if (text.startsWith("watch ")) {
      const [was, is] = [before, now].map(
        ({ registers }) => registers.flatMap(({ items }) => items).find(([name]) => text === `watch ${name}`)?.[1],
      );
      return was !== undefined && is !== undefined && was !== is;
    }
    const call = now.stack.at(-1);
    return call && this.scene.instructions[call.pc][2] && text === `break ${placeOf(this.scene, call)}`;
  }

  blame(bit) {
    const { group } = this.scene.tape;
    const differs = (k, square) => bitOf(bytesOf(this.moments[k].difference), square);
    let square = Math.floor(bit / group);
    if (bit === null) {
      const bytes = bytesOf(this.moment.difference);
      for (square = 0; square < 8 * bytes.length && !bitOf(bytes, square); ) square++;
    }
    const name = group > 1 ? `the square from bit ${count(square * group)}` : `bit ${count(square)}`;
    for (let k = this.index - 1; k >= 0; k--) {
      if (differs(k, square) !== differs(this.index, square)) {
        this.index = k;
        return { reason: "write", text: `${name} changes between this moment and the next` };
      }
    }
    return { reason: "refused", text: `no earlier moment of this recording has ${name} otherwise` };
  }
}

class Live {
  live = true;
  hasInstructions = true;
  statement = "";
  onchange = () => {};
  waiting = new Map();

  constructor(model) {
    this.model = model;
    this.scene = model.get("_scene");
    this.shown = this.moment;
    this.handlers = {
      "change:_moment": () => ((this.earlier = this.shown), (this.shown = this.moment), this.onchange()),
      "change:_history": () => (this.onchange("chart"), this.sampleSoon()),
      "msg:custom": ({ done }) => this.waiting.get(done)?.(),
    };
    for (const [event, handler] of Object.entries(this.handlers)) model.on(event, handler);
    this.sampleSoon();
  }

  get moment() {
    return this.model.get("_moment");
  }

  get breakpoints() {
    return this.moment.breakpoints;
  }

  get chart() {
    const { samples, extent, ended, pending } = this.model.get("_history");
    const horizon = ended ? extent : exact(Math.ceil(1.25 * extent));
    const spacing = samples.length > 1 ? exact(BigInt(samples[1][0]) - BigInt(samples[0][0])) : 1;
    const caption = pending ? "sampling…" : spacing > 1 ? `sampled every ${count(spacing)} steps` : "";
    return { samples, extent, horizon, at: this.moment.step, caption, ends: [0, horizon] };
  }

  async ask(request) {
    clearTimeout(this.timer);
    const id = Math.random();
    const action = request.action === "scrub" ? "seek" : request.action;
    await new Promise((resolve) => {
      this.waiting.set(id, resolve);
      this.model.send({ ...request, action, id });
    });
    this.waiting.delete(id);
    this.sampleSoon(action === "sample" ? 0 : 400);
  }

  // The chart is filled in only while the user asks for nothing.
  sampleSoon(delay = 400) {
    clearTimeout(this.timer);
    if (this.model.get("_history").pending && !this.waiting.size && !this.closed) {
      this.timer = setTimeout(() => this.ask({ action: "sample" }), delay);
    }
  }

  close() {
    this.closed = true;
    clearTimeout(this.timer);
    for (const [event, handler] of Object.entries(this.handlers)) this.model.off(event, handler);
  }
}
