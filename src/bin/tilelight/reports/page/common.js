// The data, and the pieces that every figure is made of. Text from files only ever becomes text nodes.

const { document: report, extras } = JSON.parse(document.getElementById("data").textContent);
// A profile is its own only result.
const results = report.results ?? [{ ...report, label: "this configuration", reference: report.references ? 0 : null }];
const references = report.references ?? [];
// The size is each view's, and a picture has the views side by side. An audit has no result, and one size.
const pictureSize = (result) => [report.size[0] * (result?.config.views ?? 1), report.size[1]];
const overPixels = (amount, result) => (amount == null ? null : amount / pictureSize(result).reduce((a, b) => a * b));
const UNKNOWN = "–";
const HIGHEST_PSNR = 100;

function fill(element, properties, children) {
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** `tag` may carry classes, as in "td.number". */
function html(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = fill(document.createElement(name), properties, children);
  element.classList.add(...classes.filter(Boolean));
  return element;
}

// The parser knows SVG's namespace, which spares the page an address that looks like a link.
const SVG = Object.assign(html("div"), { innerHTML: "<svg></svg>" }).firstChild.namespaceURI;
const svg = (tag, properties, ...children) => fill(document.createElementNS(SVG, tag), properties, children);

const sum = (values) => values.reduce((total, value) => total + value, 0);
const percent = (share) => `${100 * share}%`;
const fixed = (value, digits) => value?.toFixed(digits) ?? UNKNOWN;
const count = (value) => value?.toLocaleString("en") ?? UNKNOWN;
const milliseconds = (time) => fixed(time, results.some((result) => result.frame_ms.median < 10) ? 3 : 2);
const decibels = (psnr) => (psnr >= HIGHEST_PSNR ? "exact" : fixed(psnr, 1));
const perPixel = (amount, result) => fixed(overPixels(amount, result), 2);
const totalBytes = (bandwidth) => sum(extras.kinds.map(({ key }) => bandwidth[key]));
/** The bytes of a result or a render pass: this driver's on a tiler, and otherwise those of a tiler that merges. */
const tilerBandwidth = ({ bandwidth, on_this_driver }) => (on_this_driver?.is_tiler ? on_this_driver.bandwidth : bandwidth);
const tilerBytes = (owner) => totalBytes(tilerBandwidth(owner));
const MERGE_TONES = { yes: "good", no: "bad", unknown: "warn" };

function bytes(amount) {
  if (amount == null) return UNKNOWN;
  const [size, unit] = [[1e9, "GB"], [1e6, "MB"], [1e3, "kB"]].find(([size]) => amount >= size) ?? [];
  return size ? `${fixed(amount / size, 2)} ${unit}` : `${amount} B`;
}

/** About `wanted` round values from `low` to `high`. */
function ticks(low, high, wanted) {
  const rough = (high - low) / wanted;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => +((first + at) * step).toPrecision(6));
}

const measured = (what = "") => html("span.source", {}, what, html("b", {}, "measured"), ` on ${report.device.name}`);
const modelled = (how, what = "") => html("span.source.modelled", {}, what, html("b", {}, "modelled"), `: ${how}`);
const section = (id, title, sources, ...content) =>
  html("section", { id }, html("header", {}, html("h2", {}, title), sources), content);
const note = (...text) => html("p.note", {}, text);
const swatch = (color) => html("i.swatch", { style: `background: ${color}` });
const numeric = (...content) => html("td.number", {}, content);

/** A title that starts with ">" heads a column of numbers. */
function table(titles, rows) {
  const heads = titles.map((title) => html(title.startsWith(">") ? "th.number" : "th", {}, title.replace(">", "")));
  return html("div.scroll", {}, html("table", {}, html("thead", {}, html("tr", {}, heads)), html("tbody", {}, rows)));
}

/** A bar of [amount, colour] parts on a scale up to `most`, with a mark at `limit`. */
function meter(parts, most, limit) {
  const part = ([amount, color]) => html("i", { style: `width: ${percent(amount / most)}; background: ${color}` });
  const mark = limit && html("i.limit", { style: `left: ${percent(limit / most)}` });
  return html("td", {}, html("div.meter", {}, parts.filter(([amount]) => amount > 0).map(part), mark));
}

function select(id, names, chosen, onchange) {
  return html("select", { id, onchange }, names.map((name, at) => html("option", { selected: at === chosen }, name)));
}
