// The inner loops of the Hessenberg QR algorithm: reflectors I − tau v vᵀ with v = (1, v1, v2).
// A reflector of two entries has v2 = 0, and its third vector is an alias of the first.
import { bytes, gather, multiplyAdd, scatter } from './memory';

/** Reflects three vectors whose entries lie `step` bytes apart. */
function reflectStrided(
  count: i32,
  x: usize,
  y: usize,
  z: usize,
  step: usize,
  tau: f64,
  v1: f64,
  v2: f64,
): void {
  const second = f64x2.splat(v1);
  const third = f64x2.splat(v2);
  const factor = f64x2.splat(-tau);
  for (let i: usize = 0; count > 0; count -= 2, i += 2 * step) {
    const next = count > 1 ? i + step : i;
    const a = gather(x + i, x + next);
    const b = gather(y + i, y + next);
    const c = gather(z + i, z + next);
    const weight = f64x2.mul(factor, multiplyAdd(multiplyAdd(a, second, b), third, c));
    scatter(z + i, z + next, multiplyAdd(c, weight, third));
    scatter(y + i, y + next, multiplyAdd(b, weight, second));
    scatter(x + i, x + next, f64x2.add(a, weight));
  }
}

/** Reflects three contiguous vectors. */
function reflectContiguous(count: i32, x: usize, y: usize, z: usize, tau: f64, v1: f64, v2: f64): void {
  const second = f64x2.splat(v1);
  const third = f64x2.splat(v2);
  const factor = f64x2.splat(-tau);
  const end = bytes(count & ~1);
  if (end > 0) {
    let i: usize = 0;
    do {
      const a = v128.load(x + i);
      const b = v128.load(y + i);
      const c = v128.load(z + i);
      const weight = f64x2.mul(factor, multiplyAdd(multiplyAdd(a, second, b), third, c));
      v128.store(z + i, multiplyAdd(c, weight, third));
      v128.store(y + i, multiplyAdd(b, weight, second));
      v128.store(x + i, f64x2.add(a, weight));
    } while ((i += 16) < end);
  }
  if (count & 1) inline.always(reflectStrided(1, x + end, y + end, z + end, 8, tau, v1, v2));
}

/**
 * Moves a bulge of the Hessenberg block [low, high) through rows [from, to). At `low` the bulge starts
 * from the vector (x, y, z). Only rows from `top` on and columns before `right` are updated; each
 * reflector is logged as four doubles (row, tau, v1, v2) for `replayReflectors` to do the rest.
 */
// prettier-ignore
export function chaseBulge(
  h: i32, ld: i32, low: i32, high: i32, from: i32, to: i32, top: i32, right: i32,
  x: f64, y: f64, z: f64, log: i32,
): void {
  const step = bytes(ld);
  for (let k = from, entry = bytes(log); k < to; k++, entry += 32) {
    const full = k + 2 < high;
    const corner = bytes(h + k + k * ld);
    const bulge = corner - step;
    if (k > low) {
      x = load<f64>(bulge);
      y = load<f64>(bulge, 8);
      z = full ? load<f64>(bulge, 16) : 0;
    }
    let tau: f64 = 0;
    let v1: f64 = 0;
    let v2: f64 = 0;
    let beta = x;
    if (y !== 0 || z !== 0) {
      let length = sqrt(x * x + y * y + z * z);
      if (!(length > 1e-140 && length < 1e140)) {
        const size = abs(x) + abs(y) + abs(z);
        length = size * sqrt((x / size) * (x / size) + (y / size) * (y / size) + (z / size) * (z / size));
      }
      // A subnormal length has too few digits to give an orthogonal reflector.
      if (length > 1e-300) {
        beta = -copysign(length, x);
        tau = (beta - x) / beta;
        v1 = y / (x - beta);
        v2 = z / (x - beta);
      }
    }
    if (k > low) {
      store<f64>(bulge, beta);
      store<f64>(bulge, 0, 8);
      if (full) store<f64>(bulge, 0, 16);
    }
    store<f64>(entry, <f64>k);
    store<f64>(entry, tau, 8);
    store<f64>(entry, v1, 16);
    store<f64>(entry, v2, 24);

    inline.always(reflectStrided(right - k, corner, corner + 8, full ? corner + 16 : corner, step, tau, v1, v2));
    const column = bytes(h + top + k * ld);
    const rows = min(k + 4, high) - top;
    inline.always(reflectContiguous(rows, column, column + step, full ? column + 2 * step : column, tau, v1, v2));
  }
}

/** Applies logged reflectors to the columns of a strip; `strip` is where its column 0 would lie. */
export function replayReflectors(count: i32, log: i32, strip: i32, ld: i32, height: i32): void {
  const step = bytes(ld);
  for (let entry = bytes(log); count > 0; count--, entry += 32) {
    const x = bytes(strip + ld * <i32>load<f64>(entry));
    const v2 = load<f64>(entry, 24);
    const z = v2 === 0 ? x : x + 2 * step;
    inline.always(reflectContiguous(height, x, x + step, z, load<f64>(entry, 8), load<f64>(entry, 16), v2));
  }
}
