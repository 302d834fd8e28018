// Triangular solves over a run of records. The right-hand sides lie row by row, `width` vectors to a row;
// a vector is two real entries, or one complex entry when the factors are complex.
import { bytes, multiplyAdd } from '../memory';
import { listLength, trapezoidLength } from './record';

/** j z for one complex number. */
function timesImaginaryUnit(z: v128): v128 {
  return f64x2.mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

function subtract(target: usize, sum: v128, imaginary: bool): void {
  v128.store(target, f64x2.sub(v128.load(target), imaginary ? timesImaginaryUnit(sum) : sum));
}

/**
 * One row loses a combination of the rows numbered in `[list, end)`. The coefficients start `step` bytes
 * apart, and each gap is `shrink` shorter than the last.
 */
// prettier-ignore
function combine(
  rows: usize, rowBytes: usize, row: i32, list: usize, end: usize,
  coefficients: usize, step: usize, shrink: usize, imaginary: bool,
): void {
  let target = rows + row * rowBytes;
  let left = rowBytes;
  for (; left >= 64; left -= 64, rows += 64, target += 64) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let p = list, c = coefficients, gap = step; p < end; p += 4, c += gap, gap -= shrink) {
      const source = rows + load<i32>(p) * rowBytes;
      const factor = v128.load64_splat(c);
      sum0 = multiplyAdd(sum0, factor, v128.load(source));
      sum1 = multiplyAdd(sum1, factor, v128.load(source, 16));
      sum2 = multiplyAdd(sum2, factor, v128.load(source, 32));
      sum3 = multiplyAdd(sum3, factor, v128.load(source, 48));
    }
    subtract(target, sum0, imaginary);
    subtract(target + 16, sum1, imaginary);
    subtract(target + 32, sum2, imaginary);
    subtract(target + 48, sum3, imaginary);
  }
  for (; left > 0; left -= 16, rows += 16, target += 16) {
    let sum = f64x2.splat(0);
    for (let p = list, c = coefficients, gap = step; p < end; p += 4, c += gap, gap -= shrink)
      sum = multiplyAdd(sum, v128.load64_splat(c), v128.load(rows + load<i32>(p) * rowBytes));
    subtract(target, sum, imaginary);
  }
}

/** x ← D⁻¹ L⁻¹ b, or D⁻¹ U⁻ᵀ b if `transposed`. Destroys b. Symmetric factors allow x = b. */
// prettier-ignore
export function substituteForward(
  start: i32, end: i32, sides: i32, parts: i32, transposed: bool, width: i32, b: i32, x: i32,
): void {
  const rowBytes = bytes(2 * width);
  const side = transposed ? sides - 1 : 0;
  for (let record = bytes(start); record < bytes(end); ) {
    const k = load<i32>(record);
    const m = load<i32>(record, 4);
    const plane = bytes(trapezoidLength(m, k));
    const from = record + bytes(1 + side * listLength(m));
    const to = record + bytes(1 + (sides - 1 - side) * listLength(m));
    const values = record + bytes(1 + sides * listLength(m));
    for (let i = 1; i < m; i++) {
      for (let part = 0; part < parts; part++) {
        const row = values + (side * parts + part) * plane + bytes(i);
        combine(bytes(b), rowBytes, load<i32>(from + 4 * i), from, from + 4 * min(i, k), row, bytes(m - 1), 8, part > 0);
      }
    }
    for (let t = 0; t < k; t++) {
      const inverse = values + bytes(trapezoidLength(m, t));
      const source = bytes(b) + load<i32>(from + 4 * t) * rowBytes;
      const target = bytes(x) + load<i32>(to + 4 * t) * rowBytes;
      for (let p: usize = 0; p < rowBytes; p += 16) {
        const entry = v128.load(source + p);
        let scaled = f64x2.mul(entry, v128.load64_splat(inverse));
        if (parts === 2) scaled = multiplyAdd(scaled, timesImaginaryUnit(entry), v128.load64_splat(inverse + plane));
        v128.store(target + p, scaled);
      }
    }
    record = values + sides * parts * plane + 8;
  }
}

/** x ← U⁻¹ x, or L⁻ᵀ x if `transposed`. */
// prettier-ignore
export function substituteBackward(
  start: i32, end: i32, sides: i32, parts: i32, transposed: bool, width: i32, x: i32,
): void {
  const side = transposed ? 0 : sides - 1;
  for (let record = bytes(end); record > bytes(start); ) {
    record -= bytes(load<i32>(record - 8));
    const k = load<i32>(record);
    const m = load<i32>(record, 4);
    const plane = bytes(trapezoidLength(m, k));
    const list = record + bytes(1 + side * listLength(m));
    const values = record + bytes(1 + sides * listLength(m)) + side * parts * plane;
    for (let t = min(k, m - 1) - 1; t >= 0; t--) {
      for (let part = 0; part < parts; part++) {
        const column = values + part * plane + bytes(trapezoidLength(m, t) + 1);
        combine(bytes(x), bytes(2 * width), load<i32>(list + 4 * t), list + 4 * (t + 1), list + 4 * m, column, 8, 0, part > 0);
      }
    }
  }
}
