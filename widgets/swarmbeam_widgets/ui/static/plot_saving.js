// A plot as a file that needs nothing else: as it is on show, but without its grips and cursor.

const SAVED_STYLES = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap",
  "stroke-linejoin", "opacity", "font-size", "font-weight", "text-anchor", "paint-order"];
const LEGEND_LINE = 18;

// A copy of a part of the page's SVG, with what the stylesheet gave it written in.
function styledCopy(node) {
  const copy = node.cloneNode(true);
  const copies = copy.querySelectorAll("path, rect, circle, text");
  node.querySelectorAll("path, rect, circle, text").forEach((original, at) => {
    const style = getComputedStyle(original);
    copies[at].removeAttribute("style");
    for (const name of SAVED_STYLES) copies[at].setAttribute(name, style.getPropertyValue(name));
  });
  return copy;
}

function drawKey(mark, color, group) {
  if (mark.kind === "image") {
    const shades = mark.color.match(/#\w+/g);
    const width = 18 / shades.length;
    shades.forEach((fill, at) => svg("rect", { x: at * width, y: -9, width, height: 10, fill }, group));
  } else if (mark.kind === "line") {
    svg("path", { d: "M0 -4h18", stroke: color, "stroke-width": 2, "stroke-dasharray": mark.dashed ? "4 3" : "none" }, group);
  } else if (mark.kind === "fill") {
    svg("rect", { y: -9, width: 18, height: 10, fill: color, opacity: 0.6 }, group);
  } else {
    svg("circle", { cx: 12, cy: -4, r: 4, fill: color }, group);
  }
}

// The title and the legend, wrapped to the width. Returns their height.
function drawHeading({ caption, plot }, width, parent) {
  const [ruler, style] = [document.createElement("canvas").getContext("2d"), getComputedStyle(caption.element)];
  ruler.font = `bold 13px ${style.fontFamily}`;
  svgText(plot.title, { x: 8, y: LEGEND_LINE, "font-size": 13, "font-weight": "bold" }, parent);
  let [x, y] = [24 + ruler.measureText(plot.title).width, LEGEND_LINE];
  ruler.font = `12px ${style.fontFamily}`;
  caption.named.forEach((mark, at) => {
    const wide = 34 + ruler.measureText(mark.name).width;
    if (x + wide > width) [x, y] = [8, y + LEGEND_LINE];
    const entry = svg("g", { transform: `translate(${x} ${y})` }, parent);
    const key = getComputedStyle(caption.legend.children[at].firstChild).getPropertyValue("--key");
    drawKey(mark, key.trim(), entry);
    svgText(mark.name, { x: 22, "font-size": 12 }, entry);
    x += wide;
  });
  return y + 6;
}

// The map's part that is on show, in pixels enough to keep a coarse one's cells sharp.
function drawMap({ canvas, map, axes }, parent) {
  const { left, top, right, bottom } = axes.box;
  const [width, height] = [right - left, bottom - top];
  const sheet = Object.assign(document.createElement("canvas"), { width: 2 * width, height: 2 * height });
  const [pen, whole, hole] = [sheet.getContext("2d"), canvas.getBoundingClientRect(), map.getBoundingClientRect()];
  pen.imageSmoothingEnabled = canvas.style.imageRendering !== "pixelated";
  pen.scale(2, 2);
  pen.drawImage(canvas, whole.left - hole.left, whole.top - hole.top, whole.width, whole.height);
  const image = svg("image", { x: left, y: top, width, height, preserveAspectRatio: "none" }, parent);
  image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", sheet.toDataURL());
}

function pictureOf(panel) {
  const [[width, tall], style] = [panel.size, getComputedStyle(panel.element)];
  const picture = svg("svg", { "font-family": style.fontFamily, fill: style.color });
  svg("title", {}, picture).textContent = panel.name;
  // The readout's box has the colour of the page, whichever theme gave it.
  svg("rect", { width: "100%", height: "100%", fill: getComputedStyle(panel.readout.box).backgroundColor }, picture);
  const heading = drawHeading(panel, width, picture);
  const body = svg("g", { transform: `translate(0 ${heading})` }, picture);
  if (!panel.map.hidden) drawMap(panel, body);
  body.append(...[panel.grid, panel.window, panel.readout.pins].map(styledCopy));
  const height = heading + tall;
  setAttributes(picture, { width, height, viewBox: `0 0 ${width} ${height}` });
  return { text: new XMLSerializer().serializeToString(picture), width, height };
}

function saveFile(panel, blob, extension) {
  const words = panel.plot.title.toLowerCase().match(/[\p{L}\d]+/gu) ?? ["plot"];
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: `${words.join("-")}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function saveSvg(panel) {
  saveFile(panel, new Blob([pictureOf(panel).text], { type: "image/svg+xml" }), "svg");
}

async function savePng(panel) {
  const [{ text, width, height }, image, sharpness] = [pictureOf(panel), new Image(), 3];
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
  await image.decode();
  const sheet = Object.assign(document.createElement("canvas"), { width: sharpness * width, height: sharpness * height });
  sheet.getContext("2d").drawImage(image, 0, 0, sheet.width, sheet.height);
  sheet.toBlob((blob) => saveFile(panel, blob, "png"));
}
