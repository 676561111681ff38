// The median frame: the CPU's parts, then the render passes and their passes.

const PASS_COLORS = ["#2f6fd0", "#c9711a", "#1f9474", "#b8477e", "#7556c4", "#2a8aa8", "#8c8420", "#c2503f"];
// A pass has one colour in every configuration.
const passNames = [...new Set(results.flatMap((result) => result.passes.map((pass) => pass.name)))];
const passColor = (pass) => PASS_COLORS[passNames.indexOf(pass.name) % PASS_COLORS.length];
const CPU_PARTS = { update_ms: "update scene", upload_ms: "upload", cull_ms: "cull", assign_ms: "assign lights", record_ms: "record" };

function timeline(result) {
  const cpu = Object.entries(CPU_PARTS).map(([key, name]) => ({ name, times: result.cpu[key], color: "var(--cpu)" }));
  const passes = result.passes.map((pass) => ({ ...pass, times: pass.gpu_ms, color: passColor(pass) }));
  const length = (spans) => sum(spans.map(({ times }) => times?.median ?? 0));
  // Medians do not add up, so a render pass is drawn as long as its passes.
  const renderPasses = result.render_passes.map(({ name, gpu_ms }) => (
    { name, times: gpu_ms, drawn: length(passes.filter((pass) => pass.render_pass === name)), color: "#4a5365" }));
  const gpuStart = length(cpu);
  const whole = Math.max(result.frame_ms.median, gpuStart + length(passes));

  const lane = (title, spans, start) => [
    html("small", {}, title),
    html("div.lane", {}, spans.filter(({ times }) => times).map(({ name, times, drawn = times.median, color }) => {
      const style = `left: ${percent(start / whole)}; width: ${percent(drawn / whole)}; background: ${color}`;
      start += drawn;
      return html("div.span", { style, title: `${name}: ${milliseconds(times.median)} ms` }, html("span", {}, name));
    })),
  ];
  const axis = ticks(0, whole, 5).map((time) => html("small", { style: `left: ${percent(time / whole)}` }, `${time} ms`));
  const row = ({ name, color, times, render_pass, samples_passed, draws }) =>
    html("tr", {},
      html("td", {}, swatch(color), name),
      numeric(milliseconds(times?.median)),
      ["min", "p95", "max"].map((key) => html("td.number.soft", {}, milliseconds(times?.[key]))),
      html("td.soft", {}, render_pass ?? ""),
      numeric(render_pass && count(samples_passed)), numeric(render_pass && count(draws)));
  return section("timeline", "Timeline", measured(),
    html("div.lanes", {},
      lane("CPU", cpu, 0), lane("render passes", renderPasses, gpuStart), lane("passes", passes, gpuStart),
      html("span"), html("div.axis", {}, axis)),
    table(["", ">median ms", ">min", ">p95", ">max", "render pass", ">samples passed", ">draws"],
      [row({ name: "CPU", color: "var(--cpu)", times: result.cpu_ms }), passes.map(row)]),
    note(`Medians of ${result.frames} frames, end to end. `,
      !result.gpu_ms && "This device has no timestamps. ",
      result.passes.some((pass) => pass.approximate_on_tilers) &&
        "On a tiler, times within a render pass are approximate; split passes isolate them."));
}
