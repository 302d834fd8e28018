// Back substitution with a real Schur form: the one inner loop of Sylvester and Lyapunov equations,
// shifted solves and eigenvectors.
import { bytes, multiplyAdd } from './memory';
import { addScaled, scale } from './vector';

/** Up to four equations, each a row of four coefficients, the right-hand side and a pad. */
const SYSTEM: usize = memory.data(192, 16);
const ROW: usize = 48;
const RIGHT_SIDE: usize = 32;
const HUGE: f64 = 1e100;

function setEquation(row: usize, a: f64, b: f64, c: f64, d: f64, rightSide: f64): void {
  const p = SYSTEM + ROW * row;
  v128.store(p, f64x2(a, b));
  v128.store(p, f64x2(c, d), 16);
  v128.store(p, f64x2(rightSide, 0), 32);
}

function unknown(row: usize): f64 {
  return load<f64>(SYSTEM + ROW * row, RIGHT_SIDE);
}

/** Gaussian elimination with partial pivoting. A pivot smaller than `floor` is raised to it. */
function solveSystem(size: usize, floor: f64): void {
  const end = SYSTEM + ROW * size;
  for (let row = SYSTEM, column: usize = 0; row < end; row += ROW, column += 8) {
    let best = row;
    for (let other = row + ROW; other < end; other += ROW) {
      best = select(other, best, abs(load<f64>(other + column)) > abs(load<f64>(best + column)));
    }
    let pivot = load<f64>(best + column);
    if (abs(pivot) < floor) pivot = floor;
    const inverse = f64x2.splat(1 / pivot);
    const left = f64x2.mul(inverse, v128.load(best));
    const middle = f64x2.mul(inverse, v128.load(best, 16));
    const right = f64x2.mul(inverse, v128.load(best, 32));
    v128.store(best, v128.load(row));
    v128.store(best, v128.load(row, 16), 16);
    v128.store(best, v128.load(row, 32), 32);
    v128.store(row, left);
    v128.store(row, middle, 16);
    v128.store(row, right, 32);
    for (let other = row + ROW; other < end; other += ROW) {
      const factor = f64x2.neg(v128.load64_splat(other + column));
      v128.store(other, multiplyAdd(v128.load(other), factor, left));
      v128.store(other, multiplyAdd(v128.load(other, 16), factor, middle), 16);
      v128.store(other, multiplyAdd(v128.load(other, 32), factor, right), 32);
    }
  }
  for (let row = end - ROW, column = 8 * size - 8; row > SYSTEM; row -= ROW, column -= 8) {
    const value = load<f64>(row, RIGHT_SIDE);
    for (let other = SYSTEM; other < row; other += ROW) {
      store<f64>(other, load<f64>(other, RIGHT_SIDE) - value * load<f64>(other + column), RIGHT_SIDE);
    }
  }
}

/** (x, y) −= (s, t) [[a, c], [b, d]] on contiguous vectors. */
// prettier-ignore
function subtractPairs(n: i32, s: usize, t: usize, x: usize, y: usize, a: f64, b: f64, c: f64, d: f64): void {
  const sx = f64x2.splat(-a);
  const tx = f64x2.splat(-b);
  const sy = f64x2.splat(-c);
  const ty = f64x2.splat(-d);
  const end = bytes(n & ~1);
  if (end > 0) {
let i: usize = 0;
do {
    const u = v128.load(s + i);
    const v = v128.load(t + i);
    v128.store(x + i, multiplyAdd(multiplyAdd(v128.load(x + i), sx, u), tx, v));
    v128.store(y + i, multiplyAdd(multiplyAdd(v128.load(y + i), sy, u), ty, v));
  } while ((i += 16) < end);
}
  if (n & 1) {
    store<f64>(x + end, load<f64>(x + end) - a * load<f64>(s + end) - b * load<f64>(t + end));
    store<f64>(y + end, load<f64>(y + end) - c * load<f64>(s + end) - d * load<f64>(t + end));
  }
}

/**
 * Overwrites the n × width matrix R (width 1 or 2) with the X of T X + X M = R, or of T X M − X = R if
 * `discrete`. T is upper quasi-triangular. `profile`, unless 0, lists the first nonzero row of each column.
 * With a positive `floor`, pivots are raised to it and R shrinks by the returned factor to keep X finite.
 */
// prettier-ignore
export function solveColumns(
  n: i32, t: i32, ldt: i32, profile: i32, discrete: bool,
  width: i32, m00: f64, m10: f64, m01: f64, m11: f64,
  r: i32, ldr: i32, floor: f64,
): f64 {
  // Both equations are T X P + X Q = R.
  const p00 = discrete ? m00 : 1, p10 = discrete ? m10 : 0, p01 = discrete ? m01 : 0, p11 = discrete ? m11 : 1;
  const q00 = discrete ? -1 : m00, q10 = discrete ? 0 : m10, q01 = discrete ? 0 : m01, q11 = discrete ? -1 : m11;
  let shrink: f64 = 1;
  for (let end = n; end > 0; ) {
    const paired = end > 1 && load<f64>(bytes(t + end - 1 + (end - 2) * ldt)) !== 0;
    const i = paired ? end - 2 : end - 1;
    const corner = bytes(t + i + i * ldt);
    const x = bytes(r + i);
    const y = x + bytes(ldr);
    const a = load<f64>(corner);
    let x0: f64, x1: f64 = 0, y0: f64 = 0, y1: f64 = 0;
    if (paired) {
      const c = load<f64>(corner, 8), b = load<f64>(corner + bytes(ldt)), d = load<f64>(corner + bytes(ldt), 8);
      setEquation(0, a * p00 + q00, b * p00, a * p10 + q10, b * p10, load<f64>(x));
      setEquation(1, c * p00, d * p00 + q00, c * p10, d * p10 + q10, load<f64>(x, 8));
      if (width === 2) {
        setEquation(2, a * p01 + q01, b * p01, a * p11 + q11, b * p11, load<f64>(y));
        setEquation(3, c * p01, d * p01 + q01, c * p11, d * p11 + q11, load<f64>(y, 8));
        solveSystem(4, floor);
        store<f64>(y, (y0 = unknown(2)));
        store<f64>(y, (y1 = unknown(3)), 8);
      } else solveSystem(2, floor);
      x0 = unknown(0);
      store<f64>(x, (x1 = unknown(1)), 8);
    } else if (width === 2) {
      setEquation(0, a * p00 + q00, a * p10 + q10, 0, 0, load<f64>(x));
      setEquation(1, a * p01 + q01, a * p11 + q11, 0, 0, load<f64>(y));
      solveSystem(2, floor);
      x0 = unknown(0);
      store<f64>(y, (y0 = unknown(1)));
    } else {
      const pivot = a * p00 + q00;
      x0 = load<f64>(x) / (abs(pivot) < floor ? floor : pivot);
    }
    store<f64>(x, x0);

    const top = profile === 0 ? 0 : <i32>min(load<f64>(bytes(profile + i)), load<f64>(bytes(profile + end - 1)));
    if (top < i) {
      const first = bytes(t + top + i * ldt);
      const second = paired ? first + bytes(ldt) : first;
      const target = bytes(r + top);
      if (width === 2) {
        subtractPairs(i - top, first, second, target, target + bytes(ldr),
          x0 * p00 + y0 * p10, x1 * p00 + y1 * p10, x0 * p01 + y0 * p11, x1 * p01 + y1 * p11);
      } else {
        addScaled(i - top, -x0 * p00, first, target);
        if (paired) addScaled(i - top, -x1 * p00, second, target);
      }
    }
    if (floor > 0 && abs(x0) + abs(x1) + abs(y0) + abs(y1) > HUGE) {
      for (let j = 0; j < width; j++) scale(n, 1 / HUGE, r + j * ldr, 1);
      shrink /= HUGE;
    }
    end = i;
  }
  return shrink;
}
