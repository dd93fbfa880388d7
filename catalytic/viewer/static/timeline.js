// The meters over time. The chart is also the slider.

function timelineView(source, scrub) {
  const plot = svg("svg", { viewBox: "0 0 1000 100", preserveAspectRatio: "none" });
  const [cursor, unknown, legend, axis] = [h("div.cursor"), h("div.unknown", {}, "not run yet"), h("div.legend"), h("div.axis")];
  let [drawn, horizon] = [null, 1];

  function point(event) {
    const { left, width } = track.getBoundingClientRect();
    scrub(exact(Math.round(clamp((event.clientX - left) / width, 0, 1) * horizon)));
  }
  const track = h(
    "div.track",
    {
      role: "slider",
      tabindex: 0,
      "aria-label": "Timeline",
      onpointerdown: (event) => (track.setPointerCapture(event.pointerId), point(event)),
      onpointermove: (event) => track.hasPointerCapture(event.pointerId) && point(event),
    },
    plot,
    unknown,
    cursor,
  );

  function band(samples, column, floor, kind) {
    if (!samples.length) return [];
    const top = most(samples.map((sample) => sample[column]));
    const x = (sample) => ((1000 * sample[0]) / Math.max(1, horizon)).toFixed(2);
    const line = samples.map((sample) => `${x(sample)},${(floor - (42 * sample[column]) / top).toFixed(1)}`).join(" ");
    return [
      svg("polygon", { class: `area ${kind}`, points: `0,${floor} ${line} ${x(samples.at(-1))},${floor}` }),
      svg("polyline", { class: `curve ${kind}`, points: line }),
    ];
  }

  function update() {
    const { chart, moment } = source;
    // The scale holds still under a dragging hand, though the run grows.
    if (!track.matches(":active")) horizon = chart.horizon;
    if (drawn?.samples !== chart.samples || drawn.horizon !== horizon) {
      drawn = { samples: chart.samples, horizon };
      put(plot, band(chart.samples, 1, 47, "work"), band(chart.samples, 2, 98, "dirty"));
    }
    const percent = (value) => `${clamp((100 * value) / Math.max(1, horizon), 0, 100)}%`;
    cursor.style.left = percent(chart.at);
    unknown.style.left = percent(chart.extent);
    unknown.hidden = Number(chart.extent) >= Number(horizon);
    const { work, peak, dirty } = moment.meters;
    put(
      legend,
      h("div.work", {}, h("b", {}, count(work)), h("span", {}, "work bits", h("small", {}, `peak ${count(peak)}`))),
      h("div.dirty", {}, h("b", {}, count(dirty)), h("span", {}, "catalytic bits", h("small", {}, "differ from the start"))),
    );
    put(axis, [`step ${count(chart.ends[0])}`, chart.caption, `step ${count(chart.ends[1])}`].map((text) => h("span", {}, text)));
    for (const [name, value] of [["min", chart.ends[0]], ["max", chart.ends[1]], ["now", moment.step]]) {
      track.setAttribute(`aria-value${name}`, value);
    }
  }

  return { element: h("section.panel.timeline", { "aria-label": "Meters over time" }, legend, track, axis), update };
}
