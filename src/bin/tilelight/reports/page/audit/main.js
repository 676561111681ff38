// Puts an audit's page together.

const moved = sum(report.graph.nodes.map((node) => node.bytes));
const priced = report.traffic.read_bytes + report.traffic.write_bytes;
const counted = (amount, thing) => `${count(amount)} ${thing}${amount === 1 ? "" : "s"}`;

function masthead() {
  return html("header", {},
    html("p.brand", {}, "tilelight audit"),
    html("h1", {}, report.source),
    html("p.about", {}, [counted(report.frames, "frame"), report.size.join("×"), report.device].join(" · ")),
    [report.ending, ...report.broken_limits].filter(Boolean).map((line) => html("p.bad", {}, line)));
}

function headline() {
  const tile = (title, value, detail) => html("div.tile", {}, html("small", {}, title), html("strong", {}, value), html("small", {}, detail));
  const of = (severity) => report.findings.filter((finding) => finding.severity === severity).length;
  return html("div.tiles", {},
    tile(`A frame on ${report.traffic.gpu_model}`, bytes(priced), `modelled; ${fixed((priced * extras.fps) / 1e9, 2)} GB/s at ${extras.fps} Hz`),
    tile("Waste on a tiler", bytes(report.saves_bytes), `${fixed((100 * report.saves_bytes) / (moved || 1), 0)}%, in ${counted(of("waste"), "finding")}`),
    tile("Hazards", count(of("hazard")), `and ${counted(of("note"), "note")}`),
    tile("Render passes", count(report.render_passes.length), `${perPixel(priced)} bytes a pixel in all`));
}

function findingCard(finding, at) {
  const remarks = [
    finding.event != null && `event ${finding.event}`,
    finding.node == null && `in ${finding.frames} of ${counted(report.frames, "frame")}, not in the median one`,
  ];
  return html("article.finding", { id: `finding-${at + 1}` },
    html("span.index", { style: `background: ${severityColor(finding.severity)}` }, at + 1),
    html("div", {},
      html("h3", {}, html("code", {}, finding.rule), " ", [finding.render_pass, finding.attachment].filter(Boolean).join(" › "),
        html("small", {}, [finding.severity, ...remarks].filter(Boolean).join(" · "))),
      html("p", {}, finding.evidence),
      finding.proof && html(finding.proof === "proved" ? "p.good" : "p.warn", {},
        html("b", {}, "Trial: "), [finding.proof, finding.proof_reason].filter(Boolean).join(": ")),
      html("p", {}, html("b", {}, "Fix: "), finding.fix)),
    html("strong", {}, finding.saves_bytes > 0 && bytes(finding.saves_bytes)));
}

document.title = `${report.source} · tilelight audit`;
fill(document.body, {}, [
  masthead(),
  headline(),
  frameGraph(),
  section("findings", "Findings", modelled("uncompressed bytes saved in a frame, none counted twice"),
    report.findings.length > 0 ? report.findings.map(findingCard) : html("p.good", {}, "No findings.")),
  section("limits", "What this audit lacks", [],
    html("p", {}, `Not counted: ${report.not_counted.join(", ")}.`),
    report.not_seen.map((what) => html("p", {}, `Not seen: ${what}.`))),
  html("footer", {}, `Written by tilelight ${extras.version}.`),
]);
