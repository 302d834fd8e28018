// Column-major matrices; four columns per pass, so that each vector entry is loaded once for four.
import { bytes, multiplyAdd, sumLanes } from './memory';
import { addScaled, dot } from './vector';

/** y += alpha A x, with y contiguous. */
export function gemv(m: i32, n: i32, alpha: f64, a: i32, lda: i32, x: i32, xStep: i32, yOffset: i32): void {
  const y = bytes(yOffset);
  const end = bytes(m & ~1);
  let j = 0;
  for (; j + 4 <= n; j += 4) {
    const a0 = bytes(a + j * lda);
    const a1 = a0 + bytes(lda);
    const a2 = a1 + bytes(lda);
    const a3 = a2 + bytes(lda);
    const s0 = alpha * load<f64>(bytes(x + j * xStep));
    const s1 = alpha * load<f64>(bytes(x + (j + 1) * xStep));
    const s2 = alpha * load<f64>(bytes(x + (j + 2) * xStep));
    const s3 = alpha * load<f64>(bytes(x + (j + 3) * xStep));
    const x0 = f64x2.splat(s0);
    const x1 = f64x2.splat(s1);
    const x2 = f64x2.splat(s2);
    const x3 = f64x2.splat(s3);
    if (end > 0) {
      let i: usize = 0;
      do {
        const left = multiplyAdd(f64x2.mul(x0, v128.load(a0 + i)), x1, v128.load(a1 + i));
        const right = multiplyAdd(f64x2.mul(x2, v128.load(a2 + i)), x3, v128.load(a3 + i));
        v128.store(y + i, f64x2.add(v128.load(y + i), f64x2.add(left, right)));
      } while ((i += 16) < end);
    }
    if (m & 1) {
      const left = s0 * load<f64>(a0 + end) + s1 * load<f64>(a1 + end);
      const right = s2 * load<f64>(a2 + end) + s3 * load<f64>(a3 + end);
      store<f64>(y + end, load<f64>(y + end) + (left + right));
    }
  }
  for (; j < n; j++) addScaled(m, alpha * load<f64>(bytes(x + j * xStep)), bytes(a + j * lda), y);
}

function increase(offset: i32, amount: f64): void {
  store<f64>(bytes(offset), load<f64>(bytes(offset)) + amount);
}

/** y += alpha Aᵀ x for an m × n matrix A, with x contiguous. */
export function gemvTransposed(
  m: i32,
  n: i32,
  alpha: f64,
  a: i32,
  lda: i32,
  xOffset: i32,
  y: i32,
  yStep: i32,
): void {
  const x = bytes(xOffset);
  const end = bytes(m & ~1);
  let j = 0;
  for (; j + 4 <= n; j += 4) {
    const a0 = bytes(a + j * lda);
    const a1 = a0 + bytes(lda);
    const a2 = a1 + bytes(lda);
    const a3 = a2 + bytes(lda);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let i: usize = 0; i < end; i += 16) {
      const v = v128.load(x + i);
      s0 = multiplyAdd(s0, v, v128.load(a0 + i));
      s1 = multiplyAdd(s1, v, v128.load(a1 + i));
      s2 = multiplyAdd(s2, v, v128.load(a2 + i));
      s3 = multiplyAdd(s3, v, v128.load(a3 + i));
    }
    if (m & 1) {
      const v = v128.load64_zero(x + end);
      s0 = multiplyAdd(s0, v, v128.load64_zero(a0 + end));
      s1 = multiplyAdd(s1, v, v128.load64_zero(a1 + end));
      s2 = multiplyAdd(s2, v, v128.load64_zero(a2 + end));
      s3 = multiplyAdd(s3, v, v128.load64_zero(a3 + end));
    }
    increase(y + j * yStep, alpha * sumLanes(s0));
    increase(y + (j + 1) * yStep, alpha * sumLanes(s1));
    increase(y + (j + 2) * yStep, alpha * sumLanes(s2));
    increase(y + (j + 3) * yStep, alpha * sumLanes(s3));
  }
  for (; j < n; j++) increase(y + j * yStep, alpha * dot(m, a + j * lda, xOffset));
}

/** y += A x for a symmetric A given by its lower triangle. */
export function symv(n: i32, a: i32, lda: i32, x: i32, y: i32): void {
  for (let j = 0; j < n; j += 4) {
    const width = min(4, n - j);
    const corner = a + j + j * lda;
    for (let k = 0; k < width; k++) {
      for (let i = 0; i < width; i++) {
        const entry = load<f64>(bytes(corner + max(i, k) + min(i, k) * lda));
        increase(y + j + i, entry * load<f64>(bytes(x + j + k)));
      }
    }
    // The second pass finds the four columns in cache.
    const below = n - j - width;
    gemv(below, width, 1, corner + width, lda, x + j, 1, y + j + width);
    gemvTransposed(below, width, 1, corner + width, lda, x + j + width, y + j, 1);
  }
}
