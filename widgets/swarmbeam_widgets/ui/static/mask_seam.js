// A mask round a whole circle, whose ends at ±180° meet. To slide a part through that seam, the
// circle is cut open on its far side, and the part slides as on any other plot.

const STRIDE_DEG = 20; // the circle is opened afresh after each

const isWholeTurn = ({ angle, low, high }) => Boolean(angle) && high - low === 360;
const eachLimit = (mask, change) => ({ upper: change(mask.upper), lower: change(mask.lower) });
const levelBetween = ([a, aDb], [b, bDb], angle) => aDb + ((bDb - aDb) * (angle - a)) / (b - a);

// The pieces over five turns. Those that meet become one, with no corner at a straight joint.
function unrolled(pieces) {
  const turned = (by) => pieces.map((piece) => piece.map(([angle, db]) => [+(angle + by).toFixed(6), db]));
  const joined = [];
  for (const piece of [-720, -360, 0, 360, 720].flatMap(turned).sort((a, b) => startOf(a) - startOf(b))) {
    const before = joined.find((each) => endOf(each) === startOf(piece));
    if (!before) {
      joined.push(piece);
      continue;
    }
    if (before.at(-1)[1] === piece[0][1]) {
      const [last, [angle, db], next] = [before.at(-2), piece.shift(), piece[0]];
      const between = last && next && last[0] < angle && angle < next[0];
      if (between && Math.abs(levelBetween(last, next, angle) - db) < 1e-3) before.pop();
    }
    before.push(...piece);
  }
  return joined;
}

// The same mask, as one turn that starts at the angle `low`.
function openedAt(mask, low) {
  const high = low + 360;
  function cut(piece) {
    const kept = piece.filter(([angle]) => low < angle && angle < high);
    const [first, last] = [piece.findIndex(([angle]) => angle > low), piece.findIndex(([angle]) => angle >= high)];
    if (first > 0) kept.unshift([low, +levelBetween(piece[first - 1], piece[first], low).toFixed(4)]);
    if (last > 0) kept.push([high, +levelBetween(piece[last - 1], piece[last], high).toFixed(4)]);
    // A single point on the cut belongs to one end only.
    return startOf(piece) === high && endOf(piece) === high ? piece : kept;
  }
  const reaches = (piece) => endOf(piece) > low && (startOf(piece) < high || endOf(piece) === high);
  return eachLimit(mask, (pieces) => unrolled(pieces).filter(reaches).map(cut));
}

// Each beam and notch once, even if the seam runs through it.
function partsAllRound(mask) {
  const parts = slidingParts(eachLimit(mask, unrolled), { low: -900, high: 900 });
  return parts.filter(({ grip: [angle] }) => -180 < angle && angle <= 180);
}

// As `slid`, for one of `partsAllRound`.
function slidAllRound(mask, part, across) {
  const isOwn = (corner) => part.corners.some(([angle, db]) => db === corner[1] && Math.abs(wrapAngle(angle - corner[0])) < 1e-5);
  const corners = Object.values(eachLimit(mask, unrolled)).flat(2).filter(([angle]) => Math.abs(angle) <= 180);
  if (corners.every(isOwn)) {
    const turn = (pieces) => pieces.map((piece) => piece.map(([angle, db]) => [angle + wrapAngle(across), db]));
    return openedAt(eachLimit(mask, turn), -180); // nothing is in its way
  }
  let [at] = part.grip;
  while (Math.abs(across) > 1e-9) {
    const range = { low: Math.round(at) - 180, high: Math.round(at) + 180 };
    const opened = openedAt(mask, range.low);
    const same = slidingParts(opened, range).find(({ kind, grip }) => kind === part.kind && Math.abs(grip[0] - at) < 1e-4);
    if (!same) break; // a neighbour has stopped it
    const stride = clamp(across, -STRIDE_DEG, STRIDE_DEG);
    mask = openedAt(slid(opened, same, stride, range), -180);
    [at, across] = [wrapAngle(at + stride), across - stride];
  }
  return mask;
}

// The corner at the other end of the plot that is the same point as this one, if there is one.
// It is given as its piece's number, its own, and its neighbour's.
function twinOf(pieces, [angle, db]) {
  if (Math.abs(angle) !== 180) return undefined;
  for (const [p, piece] of pieces.entries()) {
    const [c, inwards] = angle > 0 ? [0, 1] : [piece.length - 1, -1];
    if (piece[c][0] === -angle && piece[c][1] === db) return [p, c, c + inwards];
  }
  return undefined;
}

// Corners `first` to `last` of piece `p` have moved from where they were `before`. One on the seam
// stays there and takes its twin along; a level edge takes the rest of itself, beyond the seam.
function mendSeam(before, after, p, first, last) {
  for (const c of new Set([first, last])) {
    const isEnd = c === (before[p][c][0] < 0 ? 0 : before[p].length - 1);
    const twin = isEnd && twinOf(before, before[p][c]);
    if (!twin) continue;
    const [[q, end, next], [angle, db], level] = [twin, before[p][c], after[p][c][1]];
    after[p][c] = [angle, level];
    after[q][end] = [-angle, level];
    const isLevelEdge = first < last && before[p][first][1] === before[p][last][1];
    if (isLevelEdge && before[q][next]?.[1] === db) after[q][next][1] = level;
  }
}
