// The median frame: the CPU's parts, then the render passes and their passes.

const PASS_COLORS = ["#2f6fd0", "#c9711a", "#1f9474", "#b8477e", "#7556c4", "#2a8aa8", "#8c8420", "#c2503f"];
// A pass has one colour in every configuration.
const passNames = [...new Set(results.flatMap((result) => result.passes.map((pass) => pass.name)))];
const passColor = (pass) => PASS_COLORS[passNames.indexOf(pass.name) % PASS_COLORS.length];
const CPU_PARTS = { update_ms: "update scene", upload_ms: "upload", cull_ms: "cull", assign_ms: "assign lights", record_ms: "record" };

function timeline(result) {
  const cpu = Object.entries(CPU_PARTS).map(([key, name]) => ({ name, times: result.cpu[key], color: "var(--cpu)" }));
  // A tiler times only whole render passes. The split run's shares divide that time among the passes.
  const fromShare = ({ split_share, render_pass }) =>
    (split_share ?? 0) * (result.render_passes.find(({ name }) => name === render_pass).gpu_ms?.median ?? 0);
  const passes = result.passes.map((pass) => (
    { ...pass, times: pass.gpu_ms, drawn: pass.gpu_ms?.median ?? fromShare(pass), color: passColor(pass) }));
  const length = (spans) => sum(spans.map(({ times, drawn }) => drawn ?? times.median));
  // Medians do not add up, so a render pass is drawn as long as its passes if they have any length.
  const renderPasses = result.render_passes.map(({ name, gpu_ms }) => (
    { name, times: gpu_ms, drawn: length(passes.filter((pass) => pass.render_pass === name)) || (gpu_ms?.median ?? 0), color: "#4a5365" }));
  const share = (split_share) => `${fixed(100 * split_share, 0)}% in a split run`;
  const gpuStart = length(cpu);
  const whole = Math.max(result.frame_ms.median, gpuStart + length(renderPasses));

  const lane = (title, spans, start) => [
    html("small", {}, title),
    html("div.lane", {}, spans.filter((span) => length([span]) > 0).map(({ name, times, drawn = times.median, color, split_share }) => {
      const style = `left: ${percent(start / whole)}; width: ${percent(drawn / whole)}; background-color: ${color}`;
      start += drawn;
      const title = `${name}: ${times ? `${milliseconds(times.median)} ms` : share(split_share)}`;
      return html(times ? "div.span" : "div.span.estimated", { style, title }, html("span", {}, name));
    })),
  ];
  const axis = ticks(0, whole, 5).map((time) => html("small", { style: `left: ${percent(time / whole)}` }, `${time} ms`));
  const row = ({ name, color, times, split_share, render_pass, samples_passed, draws }) =>
    html("tr", {},
      html("td", {}, swatch(color), name),
      split_share != null
        ? html("td.number.soft", { colspan: 4 }, share(split_share))
        : [numeric(milliseconds(times?.median)), ["min", "p95", "max"].map((key) => html("td.number.soft", {}, milliseconds(times?.[key])))],
      html("td.soft", {}, render_pass ?? ""),
      numeric(render_pass && count(samples_passed)), numeric(render_pass && count(draws)));
  return section("timeline", "Timeline", measured(),
    html("div.lanes", {},
      lane("CPU", cpu, 0), lane("render passes", renderPasses, gpuStart), lane("passes", passes, gpuStart),
      html("span"), html("div.axis", {}, axis)),
    table(["", ">median ms", ">min", ">p95", ">max", "render pass", ">samples passed", ">draws"],
      [row({ name: "CPU", color: "var(--cpu)", times: result.cpu_ms }), renderPasses.map((renderPass) => {
        const own = passes.filter((pass) => pass.render_pass === renderPass.name);
        return [own.some((pass) => !pass.times) && row({ ...renderPass, name: `render pass ${renderPass.name}` }), own.map(row)];
      })]),
    note(`Medians of ${result.frames} frames, end to end. `,
      !result.gpu_ms && "This device has no timestamps. ",
      result.split_run && "A tiler can time only whole render passes. The hatched shares are from an extra run of " +
        `${result.split_run.frames} frames with --passes split, which adds loads and stores.`));
}
