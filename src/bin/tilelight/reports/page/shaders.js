// What the driver's compiler made of each pass's shaders.

function shaderStatistics({ shaders }) {
  const source = html("span.source", {}, html("b", {}, "reported"), ` by the compiler of ${report.device.driver}`);
  if (!shaders) {
    return section("shaders", "Shaders", html("span.source", {}, "not reported"),
      note("This driver has no VK_KHR_pipeline_executable_properties. With tools/with-driver, ",
        html("code", {}, "tilelight shaders"), " compiles the frame for a real GPU without having one."));
  }
  const { executables, full_occupancy, occupancy_unit, occupancy_is_estimated } = shaders;
  const row = (shader) => {
    const tone = shader.spills > 0 || shader.scratch_bytes > 0 ? "bad" : shader.low_occupancy ? "warn" : "good";
    const everything = Object.entries(shader.statistics).map(([name, value]) => `${name}: ${value}`).join("\n");
    return html("tr", { title: everything },
      html("td", {}, swatch(passColor({ name: shader.pass })), shader.pass),
      html("td.flags", {}, shader.shader || shader.executable),
      html("td.number.soft", {}, executables.filter((it) => it.pass === shader.pass && it.shader === shader.shader).length),
      [shader.instructions, shader.registers, shader.spills, shader.occupancy].map((figure) => numeric(count(figure))),
      shader.occupancy == null ? html("td") : meter([[shader.occupancy_share, `var(--${shader.low_occupancy ? "warn" : "good"})`]], 1),
      html(`td.${tone}`, {}, shader.problems.join("; ")));
  };
  const occupancy = `>${occupancy_unit}${full_occupancy ? ` of ${full_occupancy}` : ""}`;
  return section("shaders", "Shaders", source,
    table(["pass", "shader", ">variants", ">instructions", ">registers", ">spills", occupancy, "", ""],
      executables.filter((shader) => shader.is_costliest).map(row)),
    note("Each row is the costliest variant of its shader; point at a row for all of the driver’s statistics. ",
      "The bar shows the threads in flight, which count as low at half of the full occupancy. ",
      occupancy_is_estimated && "This driver does not report occupancy; it is estimated from registers."));
}
