// The median frame as a graph: work runs down the left, images stand on the right, and each edge is as wide as its bytes.

const EDGES = {
  store: { label: "stored", color: "var(--store)" },
  load: { label: "loaded", color: "var(--load)", isRead: true },
  sample: { label: "sampled", color: "var(--sample)", isRead: true },
  transfer_read: { label: "read by a transfer", color: "var(--accent)", isRead: true },
  transfer_write: { label: "written by a transfer", color: "var(--cpu)" },
  tile: { label: "stays on the tile", color: "var(--tile)" },
  shader_read: { label: "read by compute, not priced", color: "var(--soft)", isRead: true },
  shader_write: { label: "written by a shader, not priced", color: "var(--soft)" },
  present: { label: "presented", color: "var(--soft)", isRead: true },
};
const [GRAPH_WIDTH, BOX_WIDTH, BOX_HEIGHT, BOX_GAP, WIDEST_EDGE, EDGE_GAP, MARK_STEP] = [1080, 290, 46, 12, 34, 4, 24];

const clipped = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
const bottomOf = (boxes) => (boxes.length > 0 ? boxes.at(-1).top + boxes.at(-1).height : 0);
const severityColor = (severity) => `var(--${{ hazard: "bad", waste: "warn", note: "soft" }[severity]})`;

/** Stacks boxes from the top, each no higher than `wanted` says, and gives each edge its place on its box. */
function stack(items, edges, side, wanted) {
  let bottom = 0;
  return items.map((item, index) => {
    const own = edges.filter((edge) => edge[side] === index);
    const span = sum(own.map((edge) => edge.width + EDGE_GAP));
    const height = Math.max(BOX_HEIGHT, span + 12);
    const top = Math.max(bottom, wanted(own, index) - height / 2);
    bottom = top + height + BOX_GAP;
    let y = top + (height - span + EDGE_GAP) / 2;
    for (const edge of own) {
      edge[`${side}Y`] = y + edge.width / 2;
      y += edge.width + EDGE_GAP;
    }
    return { ...item, index, top, height };
  });
}

function drawEdge(edge, nodes, images) {
  const { label, color, isRead } = EDGES[edge.kind];
  const [left, right, tip] = [BOX_WIDTH, GRAPH_WIDTH - BOX_WIDTH, 10];
  const [from, to, middle] = [left + (isRead ? tip : 0), right - (isRead ? 0 : tip), GRAPH_WIDTH / 2];
  const [baseX, tipX, y] = isRead ? [from, left, edge.nodeY] : [to, right, edge.imageY];
  const half = Math.max(edge.width / 2, 3);
  const amount = edge.bytes > 0 ? `${bytes(edge.bytes)} ` : "";
  return svg("g", { class: "edge", "data-node": edge.node, "data-image": edge.image, "data-bytes": edge.bytes },
    svg("title", {}, `${nodes[edge.node].name || nodes[edge.node].kind}, ${images[edge.image].name}: ${amount}${label}`),
    svg("path", {
      d: `M${from},${edge.nodeY} C${middle},${edge.nodeY} ${middle},${edge.imageY} ${to},${edge.imageY}`,
      fill: "none", stroke: color, "stroke-width": edge.width, "stroke-dasharray": edge.bytes === 0 && "4 4",
    }),
    svg("path", { d: `M${baseX},${y - half} L${tipX},${y} L${baseX},${y + half}Z`, fill: color }));
}

function drawBox(box, side, x, title, detail) {
  const findings = report.findings.map((finding, at) => ({ ...finding, number: at + 1 })).filter((it) => it[side] === box.index);
  const [shown, middle] = [findings.slice(0, 4), box.top + box.height / 2];
  const gravest = findings.find((finding) => finding.severity !== "note");
  const highlight = (isOn) => () => {
    for (const edge of document.querySelectorAll(".edge")) edge.classList.toggle("faded", isOn && +edge.dataset[side] !== box.index);
  };
  const mark = (finding, at) => {
    const cx = x + BOX_WIDTH - 18 - MARK_STEP * (shown.length - 1 - at);
    return svg("a", { href: `#finding-${finding.number}`, class: "mark" },
      svg("title", {}, finding.rule),
      svg("circle", { cx, cy: middle - 8, r: 10, fill: severityColor(finding.severity) }),
      svg("text", { x: cx, y: middle - 4, "text-anchor": "middle" }, String(finding.number)));
  };
  return svg("g", { class: `box ${side}`, onmouseenter: highlight(true), onmouseleave: highlight(false) },
    svg("title", {}, title),
    svg("rect", { x, y: box.top, width: BOX_WIDTH, height: box.height, rx: side === "node" ? 10 : 2,
      style: gravest && `stroke: ${severityColor(gravest.severity)}` }),
    svg("text", { x: x + 12, y: middle - 3, class: "name" }, clipped(title, 36 - 3.4 * shown.length)),
    svg("text", { x: x + 12, y: middle + 14 }, clipped(detail.filter(Boolean).join(" · "), 42)),
    shown.map(mark));
}

function frameGraph() {
  const most = report.graph.edges.reduce((most, edge) => Math.max(most, edge.bytes), 1);
  const edges = report.graph.edges.map((edge) => ({ ...edge, width: Math.max(1.5, (WIDEST_EDGE * edge.bytes) / most) }));
  // In this order, no two edges of one box cross.
  edges.sort((a, b) => a.node - b.node || a.image - b.image);
  // The work is spread out to the height that the images need, and each image stands beside its first use.
  const [packed, packedImages] = ["node", "image"].map((side) => stack(report.graph[`${side}s`], edges, side, () => 0));
  const stretch = Math.max(1, bottomOf(packedImages) / bottomOf(packed));
  const nodes = stack(report.graph.nodes, edges, "node", (_, at) => packed[at].top * stretch + packed[at].height / 2);
  const images = stack(report.graph.images, edges, "image", (own) => own[0].nodeY);
  const height = Math.max(bottomOf(nodes), bottomOf(images));
  const kinds = Object.entries(EDGES).filter(([kind]) => edges.some((edge) => edge.kind === kind));
  return section("graph", "The median frame", modelled("a tiler that merges, uncompressed"),
    html("div.scroll", {}, svg("svg", { viewBox: `-2 -2 ${GRAPH_WIDTH + 4} ${height + 4}`, class: "graph" },
      edges.map((edge) => drawEdge(edge, nodes, images)),
      nodes.map((node) => drawBox(node, "node", 0, node.name || node.kind,
        [node.kind, node.event != null && `event ${node.event}`, node.bytes > 0 && bytes(node.bytes)])),
      images.map((image) => drawBox(image, "image", GRAPH_WIDTH - BOX_WIDTH, image.name,
        [image.size.slice(0, 2).join("×"), image.samples > 1 && `${image.samples}×`, image.format])))),
    html("div.legend", {}, kinds.map(([, { label, color }]) => html("span", {}, swatch(color), label))),
    note("Work runs from the top down on the left, and its images are on the right. Point at a box to see only its edges."));
}
