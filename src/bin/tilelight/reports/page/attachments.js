// Attachments against subpasses: what each does on the tile, and what goes to and from memory.

const operation = (kind, text) => html(`span.op.${kind}`, {}, text);

function attachments(result) {
  const legend = [["write", "write", "on the tile"], ["read", "read", "on the tile"], ["load", "load", "from memory"],
    ["sample", "sample", "from memory"], ["store", "store", "to memory"]];
  return section("attachments", "Attachments", modelled(`uncompressed traffic of the plan for ${report.device.name}`),
    html("div.legend", {}, legend.map(([kind, text, where]) => html("span", {}, operation(kind, text), ` ${where}`))),
    result.render_passes.map(attachmentChart));
}

function useOf(subpass, name) {
  if (subpass.resolves.includes(name)) return operation("write", "resolve");
  const reads = subpass.inputs.includes(name);
  if (subpass.colors.includes(name) || (subpass.depth === name && subpass.writes_depth)) {
    return operation("write", reads ? "read, write" : "write");
  }
  if (subpass.depth === name) return operation("read", reads ? "read, test" : "test");
  return reads && operation("read", "read");
}

function attachmentChart(pass) {
  const row = (attachment) => {
    const { name, format, samples, load, load_bytes, store_bytes, stored_for, keep_on_tile } = attachment;
    const uses = pass.subpasses.map((subpass) => useOf(subpass, name));
    const first = load_bytes ? -1 : uses.findIndex(Boolean);
    const last = store_bytes ? uses.length : uses.findLastIndex(Boolean);
    const life = (at) => (at < first || at > last ? "" : `.alive${at === first ? ".first" : ""}${at === last ? ".last" : ""}`);
    const leaving = pass.subpasses.some((subpass) => subpass.resolves.includes(name)) ? "resolve" : "store";
    return html("tr", {},
      html("td", {}, name, html("small", {}, format + (samples > 1 ? `, ${samples}×` : ""))),
      html(`td.use${life(-1)}`, {}, load_bytes ? operation("load", `load ${bytes(load_bytes)}`) : operation("free", load === "clear" ? "clear" : "don’t care")),
      uses.map((use, at) => html(`td.use${life(at)}`, {}, use)),
      html(`td.use${life(uses.length)}`, {}, store_bytes ? operation("store", `${leaving} ${bytes(store_bytes)}`) : operation("free", "discard")),
      html("td.soft", {}, stored_for ? `for ${stored_for}` : attachment.transient && "transient",
        keep_on_tile && html("small", {}, "on the tile with ", html("code", {}, keep_on_tile))));
  };
  const sampledRow = (name) =>
    html("tr", {}, html("td", {}, name, html("small", {}, "texture")), html("td"),
      pass.subpasses.map((subpass) => html("td.use", {}, subpass.sampled.includes(name) && operation("sample", "sample"))),
      html("td"), html("td"));
  const [moved, driver] = [tilerBandwidth(pass), pass.on_this_driver];
  const about = [
    pass.size.join("×"), pass.repeats !== 1 && `${pass.repeats} times a frame`, pass.api === "dynamic" && "dynamic rendering",
    ...extras.kinds.map(({ key, label }) => moved[key] > 0 && `${bytes(moved[key])} ${label}`),
  ];
  const heads = ["begin", ...pass.subpasses.map((subpass) => subpass.passes.join(" + ")), "end"];
  return [
    html("h3", {}, `Render pass ${pass.name}`, html("small", {}, about.filter(Boolean).join(", "))),
    html("div.scroll", {}, html("table.chart", {},
      html("thead", {}, html("tr", {}, html("th"), heads.map((head) => html("th.use", {}, head)), html("th"))),
      html("tbody", {}, pass.attachments.map(row), [...new Set(pass.subpasses.flatMap((it) => it.sampled))].map(sampledRow)))),
    driver.is_tiler && driver.merges === "no" &&
      html("p.note.bad", {}, `The chart shows the plan. ${driver.driver} moves more, because ${driver.reason}.`),
  ];
}
