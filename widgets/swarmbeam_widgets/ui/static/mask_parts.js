// The parts of a mask that slide as a whole: each window for a beam, and each notch.
// A part has a `kind`, its `corners` (the mask's own), the `skirts` among them, which give way
// when they meet something, and a `grip`: the point to hold it by.

const OPEN_DB = -3; // an upper limit above this leaves room for a beam

const startOf = (piece) => piece[0][0];
const endOf = (piece) => piece.at(-1)[0];

// The upper limit from left to right. Between two pieces it is at 0 dB, on corners of no piece.
function skyline(pieces) {
  const line = [];
  for (const piece of [...pieces].sort((a, b) => startOf(a) - startOf(b))) {
    if (line.length && endOf(line) < startOf(piece)) line.push([endOf(line), 0], [startOf(piece), 0]);
    line.push(...piece);
  }
  return line;
}

// From corner `at`, the last one in the direction `way` up to which `goesOn(here, next)` holds.
function walk(line, at, way, goesOn) {
  while (line[at + way] && goesOn(line[at], line[at + way])) at += way;
  return at;
}

function slidingParts({ upper, lower }, { low, high }) {
  const covers = (outer, piece) => startOf(outer) <= startOf(piece) && endOf(piece) <= endOf(outer);
  const width = (piece) => endOf(piece) - startOf(piece);
  const nested = upper.filter((piece) => upper.some((outer) => covers(outer, piece) && width(outer) > width(piece)));
  const line = skyline(upper.filter((piece) => !nested.includes(piece)));
  // Where the limit runs to an end of the plot, it goes on doing so.
  const free = (corner) => !(corner === line[0] && corner[0] <= low) && !(corner === line.at(-1) && corner[0] >= high);
  const level = (here, next) => next[1] === here[1];
  // A skirt or a wall ends at a shelf: a stretch that is level, or very nearly.
  const steep = (here, next) => Math.abs(next[1] - here[1]) > 0.1 * Math.abs(next[0] - here[0]);
  const skirt = (here, next) => next[1] > OPEN_DB || (next[1] < here[1] && steep(here, next));
  const wall = (here, next) => next[1] > here[1] && steep(here, next);

  const parts = [];
  function add(kind, run, others, gripDb) {
    const corners = [...run.filter(free), ...others.flat()];
    const angles = (kind === "beam" ? run.filter(([, db]) => db > OPEN_DB) : run).map(([angle]) => angle);
    const [from, to] = [Math.min(...angles), Math.max(...angles)];
    const skirts = run.filter(([angle]) => angle < from || angle > to);
    if (corners.length) parts.push({ kind, corners, skirts, grip: [(from + to) / 2, gripDb] });
  }

  for (let at = 0; at < line.length; at++) {
    if (line[at][1] > OPEN_DB) {
      const [first, last] = [-1, 1].map((way) => walk(line, at, way, skirt));
      const run = line.slice(first, last + 1);
      const inside = [...lower, ...nested].filter((piece) => covers(run, piece));
      const astride = lower.filter((piece) => !inside.includes(piece) && startOf(piece) < endOf(run) && endOf(piece) > startOf(run));
      add("beam", run, [...inside, ...astride], Math.min(run[0][1], run.at(-1)[1], -20) * 0.75);
      at = last;
    } else {
      const end = walk(line, at, 1, level);
      const [first, last] = [walk(line, at, -1, wall), walk(line, end, 1, wall)];
      const rims = [line[first][1], line[last][1]];
      const isNotch = first < at && last > end && Math.max(...rims) <= OPEN_DB;
      if (isNotch) add("notch", line.slice(first, last + 1), [], Math.min(...rims) + 4);
      at = end;
    }
  }
  // A notch may also be a piece by itself.
  for (const piece of upper.length === 1 ? upper : nested) {
    const [top, taken] = [Math.max(...piece.map(([, db]) => db)), parts.some((part) => part.corners.includes(piece[0]))];
    if (!taken && top <= OPEN_DB && piece.every(free)) add("notch", piece, [], top + 6);
  }
  return parts;
}

// A copy of the mask with a part slid sideways, as far as its neighbours and the plot's ends allow.
function slid(mask, part, across, { low, high }) {
  const stops = new Map(); // for each corner that moves, the angles that it stays between
  for (const piece of [...mask.upper, ...mask.lower]) {
    const moving = piece.filter((corner) => part.corners.includes(corner));
    const [before, after] = [piece[piece.indexOf(moving[0]) - 1], piece[piece.indexOf(moving.at(-1)) + 1]];
    const [from, to] = [before?.[0] ?? low, after?.[0] ?? high];
    for (const corner of moving) {
      stops.set(corner, [from, to]);
      if (!part.skirts.includes(corner)) across = clamp(across, from - corner[0], to - corner[0]);
    }
  }
  function place(corner) {
    if (!stops.has(corner)) return [...corner];
    return [+clamp(corner[0] + across, ...stops.get(corner)).toFixed(6), corner[1]];
  }
  return { upper: mask.upper.map((piece) => piece.map(place)), lower: mask.lower.map((piece) => piece.map(place)) };
}
