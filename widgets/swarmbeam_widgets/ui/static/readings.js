// What a plot's marks say at a point, in numbers and in words.

const UNIT = /^(.*) \((°|%|λ|Ω|dB\w*|[kMG]?Hz|[mn]?[msAVW])\)$/;
const MASK_GREY = "#666666"; // palette.MASK; a grey line with no name is a guide, and not a curve

// "Level (dB)" as ["Level", " dB"].
function nameAndUnit(label) {
  const [, name, unit] = label.match(UNIT) ?? [label, label.replace(" (no unit)", ""), ""];
  return [name, unit === "°" || !unit ? unit : ` ${unit}`];
}

// Enough decimals to tell one pixel from the next.
const decimals = ({ low, high }) => clamp(Math.ceil(Math.log10(300 / (high - low))), 0, 8);

function quantity(value, axis) {
  const whole = axis.step === 1 && Number.isInteger(value);
  let text = value.toFixed(whole ? 0 : decimals(axis)).replace(/^-(?=[0.]*$)/, "");
  if (axis.log || Math.abs(value) >= 1e6) text = tickLabel(+value.toPrecision(3));
  return text.replace("-", "−") + nameAndUnit(axis.label)[1];
}

const isCurve = (mark) => mark.kind === "line" && !mark.stems && (mark.name || mark.color !== MASK_GREY);
const isPoints = (mark) => mark.kind === "dots" || mark.kind === "discs" || mark.stems;

function pointsOf(mark) {
  const [xs, ys] = [floats(mark.x), floats(mark.y)];
  const all = Array.from(xs, (x, i) => [x, ys[i]]);
  // Each stem is a foot, a head and a gap.
  return all.filter(([x, y], i) => !Number.isNaN(x + y) && (!mark.stems || i % 3 === 1));
}

// Every height at which a mark is found at `x`.
function heightsAt(mark, x) {
  if (isPoints(mark)) return pointsOf(mark).filter(([at]) => at === x).map(([, y]) => y);
  if (!isCurve(mark)) return [];
  const [xs, ys, heights] = [floats(mark.x), floats(mark.y), []];
  for (let i = 1; i < xs.length; i++) {
    const share = (x - xs[i - 1]) / (xs[i] - xs[i - 1]);
    const height = ys[i - 1] + share * (ys[i] - ys[i - 1]);
    if (share >= 0 && share <= 1 && !Number.isNaN(height)) heights.push(height);
  }
  return heights;
}

// One reading for each mark that is found at `x`. Of several heights, the nearest to `y` is read.
function readCurves(marks, [x, y]) {
  const found = [];
  for (const mark of marks) {
    const value = least(heightsAt(mark, x), (height) => Math.abs(height - y));
    if (value !== undefined) found.push({ name: mark.name, color: mark.color, value });
  }
  return found;
}

// The value of a plot's map at a point, with a scale to word it by; undefined if there is none.
function readMap(plot, [x, y]) {
  const map = plot.marks.find((mark) => mark.levels);
  if (!map) return undefined;
  const cell = (value, axis, count) => clamp(Math.floor(scale(axis, 0, count)(value)), 0, count - 1);
  const at = (map.rows - 1 - cell(y, plot.y, map.rows)) * map.columns + cell(x, plot.x, map.columns);
  const level = map.levels.getUint16(2 * at, true);
  return level ? { value: map.least + (level - 1) * map.per_level, axis: map.scale } : undefined;
}

// Where to read for a pointer at `point`: on a dot if one is near, and else at a round number.
function readingPlace(plot, axes, point) {
  const [marks, [across, down]] = [[...plot.marks, ...plot.readings], axes.pixel(point)];
  const onlyDots = !marks.some((mark) => isCurve(mark) || mark.kind === "image");
  const away = (dot) => {
    const [x, y] = axes.pixel(dot);
    return Math.hypot(x - across, (y - down) / (onlyDots ? 8 : 1));
  };
  const dot = least(marks.filter(isPoints).flatMap(pointsOf).filter((each) => axes.shows(each)), away);
  if (dot && away(dot) < (onlyDots ? 40 : 8)) return dot;
  return point.map((value, k) => (axes.ranges[k].log ? value : +value.toFixed(decimals(axes.ranges[k]))));
}
