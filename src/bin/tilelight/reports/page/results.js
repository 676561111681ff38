// The results side by side: a table, and time against error.

function resultsTable(choose) {
  const columns = [
    [">pipelined ms", (it) => it.pipelined_ms.median, milliseconds, Math.min],
    [">CPU", (it) => it.cpu_ms.median, milliseconds, Math.min],
    [">GPU", (it) => it.gpu_ms?.median, milliseconds, Math.min],
    [">tiler B/px", (it) => overPixels(tilerBytes(it), it), (amount) => fixed(amount, 2), Math.min],
    [">immediate B/px", (it) => overPixels(it.bandwidth.immediate_mode_bytes, it), (amount) => fixed(amount, 2), Math.min],
    [">all traffic", (it) => readAndWritten(it.traffic), bytes, Math.min],
    [">PSNR", (it) => it.error?.psnr, decibels, Math.max],
    [">on edges", (it) => it.error?.edge_psnr, decibels, Math.max],
    [">FLIP", (it) => it.error?.flip, (flip) => fixed(flip, 4), Math.min],
  ];
  const cell = (result, [, read, show, bestOf]) => {
    const all = results.map(read).filter((value) => value != null);
    const isBest = new Set(all).size > 1 && read(result) === bestOf(...all);
    return html(isBest ? "td.number.best" : "td.number", {}, show(read(result)));
  };
  const verdict = ({ ratio, within_noise }, at) => {
    if (at === 0 || within_noise) return html("td.soft", {}, at === 0 ? "baseline" : "within noise");
    return ratio < 1 ? html("td.good", {}, `${fixed(1 / ratio, 2)}× as fast`) : html("td.bad", {}, `${fixed(ratio, 2)}× as slow`);
  };
  const isTiler = report.device.is_tiler;
  const rows = results.map((result, at) =>
    html("tr", { "data-result": at, onclick: () => choose(at) },
      html("td.flags", {}, html("span.index", {}, at + 1), result.label),
      columns.map((column) => cell(result, column)),
      isTiler && html(`td.${MERGE_TONES[result.on_this_driver.merges]}`, {}, result.on_this_driver.merges),
      verdict(result.against_first, at)));
  const dropouts = [["Refused", report.refused], ["Failed", report.failed]].filter(([, list]) => list.length);
  const why = (it) => it.reason + (it.nearest ? `; nearest that works: ${it.nearest}` : "");
  return section("results", "Results", [measured("time and error "), modelled("uncompressed traffic", "bytes ")],
    table(["configuration", ...columns.map(([title]) => title), ...(isTiler ? ["merges"] : []), "time"], rows),
    note(`Medians of ${results[0].frames} frames each, timed in interleaved rounds. `,
      results[0].bottleneck
        ? "They are ranked by the slower of CPU and GPU time, which is what a pipelined engine pays. "
        : "This device has no timestamps, so they are ranked by the wall clock of CPU and GPU together. ",
      "Choose a row to see it in detail."),
    [...new Set(extras.mergeSentences)].map((sentence) => note(sentence)),
    dropouts.map(([title, list]) => [
      html("h3", {}, title),
      table(["configuration", "reason"], list.map((it) => html("tr", {}, html("td.flags", {}, it.label), html("td.wrap", {}, why(it))))),
    ]));
}

function timeAgainstError(choose) {
  const judged = results.map((result, at) => ({ result, at })).filter(({ result }) => result.error);
  if (!judged.length) return null;
  const metrics = [
    { key: "psnr", title: "PSNR in dB (higher is better)" },
    { key: "edge_psnr", title: "PSNR on edges in dB (higher is better)" },
    { key: "flip", title: "mean FLIP (lower is better)", fromZero: true },
  ].filter(({ key }) => judged.every(({ result }) => result.error[key] != null));
  const holder = html("div");
  const draw = () => holder.replaceChildren(scatter(judged, metrics[chooser.selectedIndex], holder.clientWidth, choose));
  const chooser = select("metric", metrics.map(({ title }) => title), 0, draw);
  let width = 0;
  const redraw = () => width !== holder.clientWidth && ((width = holder.clientWidth), draw());
  addEventListener("resize", redraw);
  addEventListener("DOMContentLoaded", redraw);
  const sampling = ({ accumulate }) => (accumulate > 1 ? `${accumulate} samples a pixel` : "the same sampling");
  return section("plot", "Time against error", measured(),
    html("div.controls", {}, html("label", {}, "Error", chooser)), holder,
    note("Each line runs from the fastest frame to the 95th percentile. The reference has the same BRDF and effects, ",
      `lit forward in floats with ${sampling(references[0])}.`));
}

function scatter(points, { key, fromZero }, width, choose) {
  const [height, left, right, top, bottom] = [points.length > 1 ? 320 : 200, 52, 16, 16, 42];
  const errors = points.map(({ result }) => result.error[key]);
  const margin = 0.12 * (Math.max(...errors) - (fromZero ? 0 : Math.min(...errors))) || (fromZero ? 0.01 : 1);
  const [low, high] = [fromZero ? 0 : Math.min(...errors) - margin, Math.max(...errors) + margin];
  // One stalled frame must not squeeze every point into a corner.
  const longest = 1.25 * Math.max(...points.map(({ result }) => result.pipelined_ms.median));
  const x = (time) => left + Math.min(time / longest, 1) * (width - left - right);
  const y = (error) => top + ((high - error) / (high - low)) * (height - top - bottom);

  // A name is written only where it covers no point and no other name. The numbers are always there.
  const taken = points.map(({ result }) => [x(result.pipelined_ms.median) - 11, y(result.error[key]), 22]);
  const place = (cx, cy, length) => {
    const spots = [[cx + 15, cy - 9], [cx - 15 - length, cy - 9], [cx + 15, cy + 11], [cx - 15 - length, cy + 11]];
    const isFree = ([from, row]) => from > left && from + length < width &&
      taken.every(([other, otherRow, size]) => Math.abs(row - otherRow) > 15 || from > other + size || other > from + length);
    const spot = spots.find(isFree);
    if (spot) taken.push([...spot, length]);
    return spot;
  };
  const range = ({ result: { pipelined_ms, error } }) =>
    svg("line", { class: "range", x1: x(pipelined_ms.min), x2: x(pipelined_ms.p95), y1: y(error[key]), y2: y(error[key]) });
  const mark = ({ result, at }) => {
    const [cx, cy] = [x(result.pipelined_ms.median), y(result.error[key])];
    const isCovered = points.some((other) =>
      other.at !== at && Math.hypot(x(other.result.pipelined_ms.median) - cx, y(other.result.error[key]) - cy) < 22);
    // Most values speak for themselves; numbers and switches need their flags.
    const name = (isCovered ? `${at + 1}: ` : "") + result.label.replace(/--\S+ (?!on\b|off\b|auto\b|\d)/g, "");
    const spot = place(cx, cy, 7.3 * name.length);
    return [
      svg("g", { class: "point", onclick: () => choose(at) }, svg("title", {}, result.label),
        svg("circle", { cx, cy, r: 11 }), svg("text", { x: cx, y: cy + 4, "text-anchor": "middle" }, at + 1)),
      spot && svg("text", { class: "name", x: spot[0], y: spot[1] + 4 }, name),
    ];
  };
  return svg("svg", { width, height, role: "img", "aria-label": "Frame time against error" },
    ticks(low, high, 5).map((error) => [
      svg("line", { class: "grid", x1: left, x2: width - right, y1: y(error), y2: y(error) }),
      svg("text", { x: left - 8, y: y(error) + 4, "text-anchor": "end" }, error),
    ]),
    ticks(0, longest, width / 110).map((time) => [
      svg("line", { class: "grid", x1: x(time), x2: x(time), y1: top, y2: height - bottom }),
      svg("text", { x: x(time), y: height - bottom + 16, "text-anchor": "middle" }, time),
    ]),
    svg("text", { x: (left + width - right) / 2, y: height - 4, "text-anchor": "middle" }, results[0].bottleneck ? "the slower of CPU and GPU, median ms" : "median frame, ms"),
    points.map(range), points.map(mark));
}
