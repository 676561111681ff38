// Two pictures, or their error maps, on either side of a divider, with zoom.

function slider() {
  const shots = [
    ...results.map(({ label }, at) => ({ name: label, picture: extras.pictures[at], errorMap: extras.errorMaps[at] })),
    ...extras.references.map((picture, at) => ({ name: at ? `reference ${at + 1}` : "reference", picture })),
  ].filter(({ picture }) => picture);
  if (!shots.length) return null;
  const ZOOMS = [1, 2, 4, 8, 16];
  const [width, height] = pictureSize(results[0]);
  // The point of the picture that is in the middle of the frame, from 0 to 1.
  let middle = [0.5, 0.5];

  const side = (letter, chosen) => ({
    chooser: select(`side-${letter}`, shots.map(({ name }) => name), chosen, show),
    image: html("img", { alt: `Side ${letter.toUpperCase()}`, draggable: "false" }),
    caption: html(`span.caption.${letter}`),
  });
  const [a, b] = [side("a", 0), side("b", Math.min(Math.max(results.length - 1, 1), shots.length - 1))];
  const zoom = select("zoom", ZOOMS.map((factor) => `${factor}×`), 0, arrange);
  const errorMaps = html("input", { id: "error-maps", type: "checkbox", onchange: show });
  const split = html("input", { id: "split", type: "range", min: 0, max: 100, step: 0.1, value: 50, "aria-label": "Divider", oninput: arrange });
  const [clipped, divider] = [html("div.side", { id: "clipped" }, b.image), html("div.divider")];
  const shape = `aspect-ratio: ${width} / ${height}; max-width: calc(85vh * ${width / height}); margin: auto`;
  const frame = html("div.frame", { style: shape, onpointerdown: drag, ondblclick: zoomIn },
    html("div.side", {}, a.image), clipped, divider, a.caption, b.caption);
  const factor = () => ZOOMS[zoom.selectedIndex];

  function show() {
    for (const { chooser, image, caption } of [a, b]) {
      const { name, picture, errorMap } = shots[chooser.selectedIndex];
      const mapped = errorMaps.checked && errorMap;
      image.src = mapped || picture;
      caption.textContent = mapped ? `error of ${name}` : name;
    }
    arrange();
  }

  function arrange() {
    const half = 0.5 / factor();
    middle = middle.map((place) => Math.min(Math.max(place, half), 1 - half));
    const transform = `scale(${factor()}) translate(${middle.map((place) => percent(half - place))})`;
    a.image.style.transform = b.image.style.transform = transform;
    clipped.style.clipPath = `inset(0 0 0 ${split.value}%)`;
    divider.style.left = `${split.value}%`;
    frame.classList.toggle("zoomed", factor() > 1);
    // Smoothing an enlarged picture would hide the very edges that are being compared.
    frame.classList.toggle("pixels", factor() * frame.clientWidth * devicePixelRatio >= 1.5 * width);
  }

  function placeOf(event) {
    const box = frame.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  }

  function drag(start) {
    const [pans, from, middleBefore] = [factor() > 1 && start.target !== divider, placeOf(start), middle];
    const move = (event) => {
      if (pans) middle = placeOf(event).map((place, axis) => middleBefore[axis] - (place - from[axis]) / factor());
      else split.value = 100 * placeOf(event)[0];
      arrange();
    };
    const held = new AbortController();
    addEventListener("pointermove", move, { signal: held.signal });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => held.abort(), { signal: held.signal });
    move(start);
  }

  function zoomIn(event) {
    middle = placeOf(event).map((place, axis) => middle[axis] + (place - 0.5) / factor());
    zoom.selectedIndex = (zoom.selectedIndex + 1) % ZOOMS.length;
    split.value = 50;
    arrange();
  }

  show();
  addEventListener("DOMContentLoaded", arrange);
  return section("pictures", "Pictures", measured(),
    html("div.controls", {},
      html("label", {}, "A", a.chooser), html("label", {}, "B", b.chooser), html("label", {}, "Zoom", zoom),
      html("label", {}, errorMaps, "Error maps")),
    frame, split,
    note("Drag the divider. Double-click to zoom in, and drag to pan. Error maps show FLIP: 0 ", html("i.magma"), " 1."));
}
