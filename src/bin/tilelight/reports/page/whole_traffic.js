// Where the bytes go: all of a frame's traffic by kind and render pass, what would save most, and the costliest assets.

const SAVINGS_LISTED = 3;
const COSTLIEST_LISTED = 5;
const readAndWritten = ({ read_bytes, write_bytes }) => read_bytes + write_bytes;
const trafficColor = (kind) => PASS_COLORS[extras.trafficKinds.indexOf(kind) % PASS_COLORS.length];
/** Writes this section's rates again, after the frame rate has been changed. */
let updateTrafficRates = () => {};

function wholeTraffic({ traffic, traffic_details: details, render_passes }) {
  const rates = [];
  const row = (name, moved, basis, kinds) => {
    const [rate, power] = [numeric(), numeric()];
    rates.push(() => {
      const gigabytes = (readAndWritten(moved) * framesPerSecond) / 1e9;
      [rate.textContent, power.textContent] = [fixed(gigabytes, 2), fixed(gigabytes * extras.milliwattsPerGigabyte, 0)];
    });
    const parts = Object.entries(kinds ?? {}).map(([kind, part]) => [readAndWritten(part), trafficColor(kind)]);
    return html("tr", {}, html("td", {}, name), numeric(bytes(moved.read_bytes)), numeric(bytes(moved.write_bytes)), rate, power,
      html("td.soft", {}, basis), kinds ? meter(parts, Math.max(1, readAndWritten(traffic))) : html("td"));
  };
  const rows = [
    row(html("b", {}, "Frame"), traffic, "", traffic.kinds),
    Object.entries(traffic.kinds).map(([kind, part]) => row([swatch(trafficColor(kind)), kind], part, part.basis, { [kind]: part })),
    traffic.compressed && row(html("b", {}, "With framebuffer compression"), traffic.compressed, "modelled"),
    traffic.measured && row(html("b", {}, "By the GPU’s counters"), traffic.measured, "measured"),
    render_passes.length > 1 && render_passes.map(({ name, traffic }) => [
      row(`render pass ${name}`, traffic, "", traffic.kinds),
      traffic.measured && row(`${name}, by the GPU’s counters`, traffic.measured, "measured"),
    ]),
  ];
  const rateNote = html("span");
  rates.push(() => (rateNote.textContent = `Rates are at ${framesPerSecond} frames a second. `));
  (updateTrafficRates = () => rates.forEach((write) => write()))();
  const savings = details.savings.slice(0, SAVINGS_LISTED).map(({ change, reason, saves_bytes }) =>
    html("tr", {}, numeric(bytes(saves_bytes)), html("td.wrap", {}, change), html("td.wrap.soft", {}, reason)));
  return section("traffic", "Where the bytes go", modelled(`priced for ${traffic.gpu_model}, from a counted frame`),
    table(["", ">read", ">written", ">GB/s", ">mW", "", ""], rows),
    note(rateNote, "Milliwatts are a rule of thumb for phones. Textures are the least that a perfect cache must fetch. ",
      details.uncounted.map((clause) => `Not counted: ${clause}. `)),
    savings.length > 0 && [html("h3", {}, "What would save most", html("small", {}, "modelled, each alone")), table([">saves", "change", "why"], savings)]);
}

function costliestAssets({ traffic_details: details }) {
  const textures = details.textures.slice(0, COSTLIEST_LISTED).map((it) =>
    html("tr", {}, html("td.wrap", {}, it.name), html("td.soft", {}, it.format), numeric(it.size.join("×")),
      numeric(bytes(it.read_bytes)), numeric(bytes(it.compression_saves_bytes)), numeric(it.untouched_levels)));
  const meshes = details.meshes.slice(0, COSTLIEST_LISTED).map((it) =>
    html("tr", {}, html("td.wrap", {}, it.name), numeric(bytes(readAndWritten(it))), numeric(count(it.triangles)),
      numeric(count(it.visible_triangles)), numeric(fixed(it.triangles_per_pixel, 3))));
  const stores = details.compression.slice(0, COSTLIEST_LISTED).map((it) =>
    html("tr", {}, html("td.wrap", {}, `${it.render_pass} › ${it.attachment}`), numeric(bytes(it.write_bytes)),
      numeric(`${fixed(100 * it.share, 0)}%`), html("td.wrap.soft", {}, it.uncompressed_because ?? "")));
  return section("assets", "Costliest assets", modelled("savings, mesh bytes and compression; texture reads and triangles are counted"),
    textures.length > 0 && table(["texture", "format", ">size", ">read", ">compression saves", ">top levels unread"], textures),
    meshes.length > 0 && table(["mesh", ">moved", ">triangles", ">visible", ">triangles a pixel"], meshes),
    stores.length > 0 && table(["stored attachment", ">written", ">compresses to", ""], stores),
    textures.length + meshes.length === 0 && note("No texture or mesh was counted."));
}
