import { bytes, multiplyAdd, sumLanes } from './memory';

/** y += alpha x on contiguous vectors, by address. */
export function addScaled(n: i32, alpha: f64, x: usize, y: usize): void {
  const a = f64x2.splat(alpha);
  const end = bytes(n & ~1);
  if (end > 0) {
    let i: usize = 0;
    do {
      v128.store(y + i, multiplyAdd(v128.load(y + i), a, v128.load(x + i)));
    } while ((i += 16) < end);
  }
  if (n & 1) store<f64>(y + end, load<f64>(y + end) + alpha * load<f64>(x + end));
}

export function axpy(n: i32, alpha: f64, x: i32, y: i32): void {
  addScaled(n, alpha, bytes(x), bytes(y));
}

export function dot(n: i32, xOffset: i32, yOffset: i32): f64 {
  const x = bytes(xOffset);
  const y = bytes(yOffset);
  let even = f64x2.splat(0);
  let odd = even;
  let i: usize = 0;
  for (const end = bytes(n & ~3); i < end; i += 32) {
    even = multiplyAdd(even, v128.load(x + i), v128.load(y + i));
    odd = multiplyAdd(odd, v128.load(x + i, 16), v128.load(y + i, 16));
  }
  let sum = sumLanes(f64x2.add(even, odd));
  for (const end = bytes(n); i < end; i += 8) sum += load<f64>(x + i) * load<f64>(y + i);
  return sum;
}

export function scale(n: i32, alpha: f64, x: i32, step: i32): void {
  for (let p = bytes(x); n > 0; n--, p += bytes(step)) store<f64>(p, alpha * load<f64>(p));
}

export function swap(n: i32, x: i32, y: i32, step: i32): void {
  for (let p = bytes(x), q = bytes(y); n > 0; n--, p += bytes(step), q += bytes(step)) {
    const kept = load<f64>(p);
    store<f64>(p, load<f64>(q));
    store<f64>(q, kept);
  }
}

/** The index of the entry of largest magnitude. */
export function indexOfLargest(n: i32, x: i32, step: i32): i32 {
  let index = 0;
  let largest: f64 = -1;
  for (let i = 0, p = bytes(x); i < n; i++, p += bytes(step)) {
    const magnitude = abs(load<f64>(p));
    if (magnitude > largest) {
      largest = magnitude;
      index = i;
    }
  }
  return index;
}

/** The Euclidean norm, free of overflow and underflow. */
export function norm(n: i32, x: i32, step: i32): f64 {
  if (step === 1) {
    const squares = dot(n, x, x);
    if (squares > 1e-270 && squares < 1e300) return sqrt(squares);
  }
  if (n === 0) return 0;
  const largest = abs(load<f64>(bytes(x + step * indexOfLargest(n, x, step))));
  if (largest === 0) return 0;
  let squares: f64 = 0;
  for (let p = bytes(x); n > 0; n--, p += bytes(step)) {
    const ratio = load<f64>(p) / largest;
    squares += ratio * ratio;
  }
  return largest * sqrt(squares);
}

/** √(a² + b²), free of overflow and underflow. */
export function hypot(a: f64, b: f64): f64 {
  const squares = a * a + b * b;
  return squares > 1e-280 && squares < 1e280 ? sqrt(squares) : Math.hypot(a, b);
}

/** (x, y) ← (c x + s y, c y − s x). */
export function rotate(n: i32, xOffset: i32, yOffset: i32, step: i32, c: f64, s: f64): void {
  let x = bytes(xOffset);
  let y = bytes(yOffset);
  if (step === 1) {
    const cosine = f64x2.splat(c);
    const sine = f64x2.splat(s);
    for (; n > 1; n -= 2, x += 16, y += 16) {
      const u = v128.load(x);
      const v = v128.load(y);
      v128.store(x, multiplyAdd(f64x2.mul(cosine, u), sine, v));
      v128.store(y, f64x2.sub(f64x2.mul(cosine, v), f64x2.mul(sine, u)));
    }
  }
  for (; n > 0; n--, x += bytes(step), y += bytes(step)) {
    const u = load<f64>(x);
    const v = load<f64>(y);
    store<f64>(x, c * u + s * v);
    store<f64>(y, c * v - s * u);
  }
}

/** Copies rows into columns, by 2 × 2 tiles in bands of 8 rows. Both sizes are even. */
function transpose(m: i32, n: i32, from: usize, fromStep: usize, to: usize, toStep: usize): void {
  for (let top = 0; top < m; top += 8) {
    for (let j = 0; j < n; j += 2) {
      let p = from + top * fromStep + bytes(j);
      let q = to + bytes(top) + j * toStep;
      for (let i = min(8, m - top); i > 0; i -= 2, p += 2 * fromStep, q += 16) {
        const upper = v128.load(p);
        const lower = v128.load(p + fromStep);
        v128.store(q, f64x2.shuffle(upper, lower, 0, 2));
        v128.store(q + toStep, f64x2.shuffle(upper, lower, 1, 3));
      }
    }
  }
}

/** Copies an m × n block between any two layouts. */
export function copy(
  m: i32,
  n: i32,
  from: i32,
  fromRow: i32,
  fromColumn: i32,
  to: i32,
  toRow: i32,
  toColumn: i32,
): void {
  if (fromRow === 1 && toRow === 1) {
    for (let j = 0; j < n; j++) memory.copy(bytes(to + j * toColumn), bytes(from + j * fromColumn), bytes(m));
    return;
  }
  if (m > 1 && n > 1 && fromColumn === 1 && toRow === 1) {
    transpose(m & ~1, n & ~1, bytes(from), bytes(fromRow), bytes(to), bytes(toColumn));
    if (m & 1) copy(1, n, from + (m - 1) * fromRow, fromRow, 1, to + m - 1, 1, toColumn);
    if (n & 1) copy(m, 1, from + n - 1, fromRow, 1, to + (n - 1) * toColumn, 1, toColumn);
    return;
  }
  if (m > 1 && n > 1 && fromRow === 1 && toColumn === 1) {
    copy(n, m, from, fromColumn, 1, to, 1, toRow);
    return;
  }
  // Bands of 16 rows keep the strided side of a transposition in cache.
  for (let top = 0; top < m; top += 16) {
    for (let j = 0; j < n; j++) {
      let p = bytes(from + top * fromRow + j * fromColumn);
      let q = bytes(to + top * toRow + j * toColumn);
      for (let i = min(16, m - top); i > 0; i--, p += bytes(fromRow), q += bytes(toRow)) {
        store<f64>(q, load<f64>(p));
      }
    }
  }
}
