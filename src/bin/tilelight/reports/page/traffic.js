// Bytes a frame and a second, and each render pass against the tilers' published rules.

let framesPerSecond = extras.fps;

const KIND_COLORS = ["var(--load)", "var(--store)", "var(--sample)", ...PASS_COLORS];

function traffic(result) {
  const { bandwidth, on_this_driver: driver } = result;
  const partsOf = (moved) => extras.kinds.map(({ key, label }, at) => [label, moved[key], KIND_COLORS[at]]);
  const [leading, immediate] = [tilerBandwidth(result), bandwidth.immediate_mode_bytes];
  const others = [["A tiler that merges", bandwidth], ["A tiler that does not merge", driver.unmerged_bandwidth]];
  // Every configuration has the same scale, so that switching between them shows the difference.
  const most = Math.max(1, ...results.flatMap((it) =>
    [totalBytes(it.on_this_driver.unmerged_bandwidth), it.bandwidth.immediate_mode_bytes ?? 0]));
  const rates = [];
  const row = (name, amount, bar) => {
    const rate = numeric();
    rates.push(() => (rate.textContent = amount == null ? UNKNOWN : fixed((amount * framesPerSecond) / 1e9, 2)));
    return html("tr", {}, html("td", {}, name), numeric(bytes(amount)), numeric(perPixel(amount, result)), rate, bar ? meter(bar, most) : html("td"));
  };
  const whole = (name, moved) => row(html("b", {}, name), totalBytes(moved), partsOf(moved).map(([, ...part]) => part));
  const rows = [
    whole(driver.is_tiler ? "This tiler" : "A tiler that merges", leading),
    partsOf(leading).map(([name, amount, color]) => row(html("span.soft", {}, swatch(color), name), amount)),
    others.filter(([, moved]) => totalBytes(moved) !== totalBytes(leading)).map(([name, moved]) => whole(name, moved)),
    row(html("b", {}, "Immediate-mode GPU"), immediate, [[immediate, "var(--cpu)"]]),
  ];
  const update = () => rates.forEach((write) => write());
  const oninput = ({ target }) => target.valueAsNumber > 0 && ((framesPerSecond = target.valueAsNumber), update(), updateTrafficRates());
  update();
  return section("bandwidth", "Bandwidth of render targets", modelled(`uncompressed traffic, with samples counted on ${report.device.name}`),
    html("div.controls", {}, html("label", {}, "At", html("input", { id: "fps", type: "number", min: 1, step: "any", value: framesPerSecond, oninput }), "frames a second")),
    table(["", ">a frame", ">B/pixel", ">GB/s", ""], rows),
    html(`p.note.${driver.is_tiler ? MERGE_TONES[driver.merges] : "soft"}`, {}, extras.mergeSentences[results.indexOf(result)]),
    driver.is_tiler && note(`Source: ${driver.source}.`),
    note("A tiler that merges the subpasses moves only its loads, stores and sampled targets. An immediate-mode GPU reads, ",
      "blends and writes for each sample that passes. Neither counts meshes, textures, caches or compression."));
}

function tileBudget(result) {
  const merged = result.render_passes.filter((pass) => pass.subpasses.length > 1);
  const widest = result.render_passes.reduce((a, b) => (b.color_bits_per_pixel > a.color_bits_per_pixel ? b : a));
  const chart = (pass) => {
    const bits = pass.color_bits_per_pixel;
    const most = 1.05 * Math.max(bits, ...pass.tilers.map((tiler) => tiler.budget_bits ?? 0));
    const row = ({ family, budget_bits, merges, reason }) => {
      const [tone, text] = [MERGE_TONES[merges], reason ?? (merges === "yes" ? "eligible" : "unknown: over its budget for a pixel")];
      return html("tr", {}, html("td", {}, family), html(`td.${tone}`, {}, text),
        numeric(budget_bits ? `${bits} of ${budget_bits}` : `${bits}`), meter([[bits, `var(--${tone})`]], most, budget_bits));
    };
    return [
      html("h3", {}, `Render pass ${pass.name}`, html("small", {}, `${pass.color_bits_per_sample} colour bits a sample`)),
      table(["GPU", "merging", ">bits a pixel", ""], pass.tilers.map(row)),
      note(`This driver (${pass.on_this_driver.driver}): ${pass.on_this_driver.merges}; ${pass.on_this_driver.reason}.`),
      pass.driver_verdict && note(`The driver of ${report.device.name} reports: ${pass.driver_verdict}.`),
    ];
  };
  return section("tiles", "Tile memory", modelled("the vendors’ published rules"),
    (merged.length ? merged : [widest]).map(chart),
    note(!merged.length && "No render pass has subpasses to merge; this is the widest. ",
      "A driver may decline to merge what is eligible. Adreno publishes no budget."));
}
