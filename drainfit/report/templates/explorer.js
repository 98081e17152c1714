// The records on one time axis. Where Bokeh is missing, the still figures stay.
async function explore(root) {
  const data = await unpack(JSON.parse(document.getElementById("records-data").textContent));
  const [BLUE, RED, DAY] = ["#0072b2", "#d55e00", 864e5];
  const output = (name) => root.querySelector(`output[name=${name}]`);
  const columns = (names) =>
    new Bokeh.ColumnDataSource({ data: Object.fromEntries(names.map((name) => [name, []])) });
  const field = (name) => ({ field: name });
  const stamp = (time, series) =>
    new Date(Math.round(time / 1000) * 1000).toISOString().slice(0, series.datesOnly ? 10 : 19)
      .replace("T", " ").replace(/(:\d\d):00$/, "$1");
  const figure = (options) => {
    const plot = Bokeh.Plotting.figure({ sizing_mode: "stretch_width", tools: [], toolbar_location: null, min_border_left: 62, min_border_right: 12, ...options });
    plot.axis.axis_label_text_font_style = "normal";
    plot.axis.minor_tick_line_color = null;
    plot.left[0].ticker.desired_num_ticks = 4;
    return plot;
  };

  const measured = data.series.filter((series) => series.name !== "rain" && series.time.length);
  const whole = [
    Math.min(...measured.map(({ time, step }) => time[0] - step)),
    Math.max(...measured.map(({ time, step }) => time.at(-1) + step)),
  ];
  const span = new Bokeh.Range1d({ start: whole[0], end: whole[1], bounds: whole, min_interval: 6e4 });
  const show = (start, end) => span.setv({ start: Math.max(start, whole[0]), end: Math.min(end, whole[1]) });
  const marker = { fill_color: "#222", fill_alpha: 0.1, line_alpha: 0, left: 0, right: 0 };

  function panel(series, last) {
    const isRain = series.name === "rain";
    const height = new Bokeh.Range1d();
    const plot = figure({ height: (isRain ? 110 : 190) + 25 * last, x_range: span, y_range: height, x_axis_type: "datetime", y_axis_label: series.label });
    plot.xaxis.visible = last;
    const [line, dots, flagged] = [0, 1, 2].map(() => columns(["x", "y"]));
    const band = data.model?.[series.name];
    if (!isRain) {
      plot.vstrip({ x0: [...data.pairs.stormStart], x1: [...data.pairs.stormEnd], fill_color: "#fbe5b6", fill_alpha: 0.7, line_alpha: 0 });
    }
    if (band) plot.varea({ x: [...data.model.time], y1: [...band[0]], y2: [...band[1]], fill_color: "#009e73", fill_alpha: 0.3 });
    const xy = { x: field("x"), y: field("y") };
    if (isRain) plot.segment({ x0: xy.x, x1: xy.x, y0: 0, y1: xy.y, source: line, color: BLUE, line_width: 1.5 });
    else plot.line({ ...xy, source: line, color: BLUE });
    plot.scatter({ ...xy, source: dots, color: BLUE, size: 4 });
    plot.scatter({ ...xy, source: flagged, color: RED, marker: "x", size: 6 });
    const selection = new Bokeh.BoxAnnotation(marker);
    plot.add_layout(selection);

    const { time, value, flag } = series;
    function redraw() {
      const first = Math.max(placeOf(time, span.start) - 1, 0);
      const stop = Math.min(placeOf(time, span.end) + 1, time.length);
      const good = visibleRows(value, first, stop, (row) => !flag[row]);
      const bad = visibleRows(value, first, stop, (row) => flag[row], 600);
      const values = (good.length ? good : bad).map((row) => value[row]);
      const top = Math.max(...values, -1e9);
      const bottom = Math.min(...values, series.name === "discharge" || isRain ? 0 : 1e9);
      const margin = 0.06 * (top - bottom) || 0.01;
      const limits = values.length ? [bottom - margin * !isRain, top + margin] : [0, 1];
      const gap = Math.max(3 * series.step, (span.end - span.start) / 200);
      const broken = good.flatMap((row, n) => (n && !isRain && time[row] - time[good[n - 1]] > gap ? [-1, row] : [row]));
      const points = (rows) => ({
        x: rows.map((row) => time[row] ?? NaN),
        // A wild reading must not flatten the rest, so it stands at the edge.
        y: rows.map((row) => Math.min(Math.max(value[row], limits[0] + (isRain ? 0 : margin / 2)), limits[1] - margin / 2)),
      });
      line.data = points(broken);
      dots.data = points(stop - first < 400 && !isRain ? good : []);
      flagged.data = points(bad);
      const [start, end] = series.name === "water_table_depth" ? limits.toReversed() : limits;
      height.setv({ start, end });
    }

    const drags = {
      zoom: new Bokeh.BoxZoomTool({ dimensions: "width" }),
      select: new Bokeh.BoxSelectTool({ dimensions: "width", renderers: [] }),
      pan: new Bokeh.PanTool({ dimensions: "width" }),
    };
    plot.add_tools(...Object.values(drags));
    plot.toolbar.active_drag = drags.zoom;
    plot.on_event("selectiongeometry", ({ geometry }) => select(geometry.x0, geometry.x1));
    const point = ({ x }) => {
      const after = Math.min(placeOf(time, x), time.length - 1);
      const row = after > 0 && x - time[after - 1] < time[after] - x ? after - 1 : after;
      if (row < 0) return;
      const verdict = flag[row] ? `, flagged as ${data.flags[flag[row]]}` : "";
      output("reading").value = `${stamp(time[row], series)}. ${series.label}: ${Number(value[row].toPrecision(4))}${verdict}.`;
    };
    plot.on_event("mousemove", point);
    plot.on_event("tap", point);
    return { plot, redraw, selection, drags };
  }

  const { pairs } = data;
  const cloud = figure({ height: 320, x_axis_label: pairs.labels[0], y_axis_label: pairs.labels[1] });
  const chosen = columns(["x", "y"]);
  const sample = (first, stop) => {
    const every = Math.ceil((stop - first) / 4000);
    const take = (values) => [...values.slice(first, stop).filter((_, n) => n % every === 0)];
    return { x: take(pairs.head), y: take(pairs.discharge) };
  };
  cloud.scatter({ ...sample(0, pairs.time.length), color: "#a6a6a6", alpha: 0.5, line_alpha: 0, size: 4 });
  cloud.scatter({ x: field("x"), y: field("y"), source: chosen, color: RED, size: 5 });

  function excludeLines(series, start, end) {
    const [first, stop] = [start, end].map((time) => placeOf(series.time, time - (series.datesOnly ? DAY / 2 : 0)));
    if (first >= stop) return [];
    const [from, to] = [first, stop - 1].map((row) => stamp(series.time[row] - series.movedBy, series));
    return [`${series.name}:`, "  exclude:", `    - {from: "${from}", to: "${to}", reason: ""}`];
  }

  function select(start, end) {
    const [first, stop] = [start, end].map((time) => placeOf(pairs.time, time));
    chosen.data = sample(first, stop);
    for (const { selection } of panels) selection.setv({ left: start, right: end });
    output("selected").value = `${stop - first} pairs are selected. To exclude them, copy one of these entries into the config, under the series of plot ${data.plot}:`;
    root.querySelector("pre").textContent = measured.flatMap((series) => excludeLines(series, start, end)).join("\n");
  }

  const panels = data.series.map((series, n) => panel(series, n === data.series.length - 1));
  const redraw = () => panels.forEach((drawn) => drawn.redraw());
  let frame = 0;
  span.change.connect(() => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(redraw);
  });
  redraw();
  root.querySelector(".tools").addEventListener("click", ({ target }) => {
    const width = span.end - span.start;
    if (target.name === "all") show(...whole);
    if (target.name === "out") show(span.start - width, span.end + width);
    if (target.name === "drag") for (const { plot, drags } of panels) plot.toolbar.active_drag = drags[target.value];
  });
  if (data.series.some((series) => series.thinned)) {
    output("reading").value += " This record is too long to show in full, so only the lowest and highest reading of each short stretch are shown.";
  }
  root.hidden = false;
  const stack = new Bokeh.Column({ children: panels.map(({ plot }) => plot), sizing_mode: "stretch_width" });
  await Bokeh.Plotting.show(stack, root.querySelector(".panels"));
  await Bokeh.Plotting.show(cloud, root.querySelector(".pairs"));
  Object.assign(root, { span, chosen });
  root.dataset.ready = "true";
}

if (window.Bokeh?.Plotting && window.DecompressionStream) explore(document.getElementById("explorer"));
