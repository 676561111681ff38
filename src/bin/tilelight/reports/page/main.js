// Puts the page together.

function masthead() {
  const { scene, device, phone, size } = report;
  const facts = [
    size.join("×"), `${count(scene.instances)} objects`, `${count(scene.lights)} lights`,
    scene.camera && `camera ${scene.camera}`, scene.time && `at ${scene.time} s`,
  ];
  return html("header", {},
    html("p.brand", {}, report.results ? "tilelight compare" : "tilelight profile"),
    html("h1", {}, scene.name),
    html("p.about", {}, facts.filter(Boolean).join(" · ")),
    html("p.about", {}, `${device.name} · ${device.driver}`,
      device.kind === "cpu" && " · a software driver, whose times say little about a GPU’s"),
    phone && html("p.about", {}, [
      [phone.manufacturer, phone.model].filter(Boolean).join(" "), phone.chip, phone.android && `Android ${phone.android}`,
      `thermal status ${phone.thermal?.worst ?? "unknown"}`,
    ].filter(Boolean).join(" · ")),
    (report.warnings ?? []).map((warning) => html("p.about.warn", {}, `Warning: ${warning}.`)));
}

function headline(result) {
  const tile = (title, value, unit, source) =>
    html("div.tile", {}, html("small", {}, title), html("strong", {}, value, html("small", {}, ` ${unit}`)), html("small", {}, source));
  return html("div.tiles", {},
    tile("Frame", milliseconds(result.frame_ms.median), "ms", `measured; p95 ${milliseconds(result.frame_ms.p95)}`),
    tile("CPU", milliseconds(result.cpu_ms.median), "ms", `measured; GPU ${milliseconds(result.gpu_ms?.median)}`),
    tile("Tiler traffic", perPixel(tilerBytes(result), result), "B/pixel",
      report.device.is_tiler ? `modelled; this driver merges: ${result.on_this_driver.merges}` : "modelled; for a tiler that merges"),
    tile("Lights evaluated", fixed(result.lighting?.lights_evaluated_per_pixel, 1), "a pixel",
      `measured; ${fixed(result.lighting?.lights_reaching_per_pixel, 1)} in range`));
}

function options({ config }) {
  const text = (value) => (typeof value === "boolean" ? (value ? "on" : "off") : String(value));
  const flags = Object.entries(config).filter(([, value]) => value !== "");
  return section("options", "Options", [],
    html("div.legend.flags", {}, flags.map(([key, value]) => html("span", {}, `--${key.replaceAll("_", "-")} `, html("b", {}, text(value))))));
}

const details = html("div");
const picker = select("chosen", results.map(({ label }, at) => `${at + 1}: ${label}`), 0, () => choose(picker.selectedIndex));

function choose(at) {
  const result = results[at];
  picker.selectedIndex = at;
  details.replaceChildren(...[...(report.results ? [headline, wholeTraffic] : []), timeline, attachments, traffic, costliestAssets, tileBudget, shaderStatistics, options].map((figure) => figure(result)));
  for (const row of document.querySelectorAll("[data-result]")) row.classList.toggle("chosen", +row.dataset.result === at);
}

document.title = `${report.scene.name} · tilelight`;
fill(document.body, {}, [
  masthead(),
  report.results
    ? [resultsTable(choose), timeAgainstError(choose), slider(),
      html("div", {}, html("div.controls.picker", {}, html("label", {}, "In detail", picker)), details)]
    : [headline(results[0]), wholeTraffic(results[0]), slider(), timeAgainstError(choose), details],
  html("footer", {}, `Written by tilelight ${extras.version}.`),
]);
choose(0);
