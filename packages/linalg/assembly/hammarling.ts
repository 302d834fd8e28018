// The inner steps of Hammarling's method; see src/equations/gramian-factor.ts.
import { bytes, entry, setEntry } from './memory';
import { makeReflector, reflect } from './reflectors';
import { norm, swap } from './vector';

/**
 * For a diagonal block T of size 1 or 2 and its rows B, writes Z₂ over zeros and [M β]ᵀ into `pair`, given the
 * input-normal single-input pair of the block's poles. Each input has its factor in closed form; side by side they
 * are Z₂ Qᵀ with orthonormal Q, which also projects their pairs onto one. Nothing divides by Z₂, which may be
 * singular. `work` has room for 8 doubles for each input.
 */
// prettier-ignore
export function factorDiagonalBlock(
  size: i32, inputs: i32, t: i32, ldt: i32, b: i32, ldb: i32,
  m00: f64, m10: f64, m01: f64, m11: f64, gain: f64,
  z: i32, ldz: i32, pair: i32, ldp: i32, work: i32,
): void {
  const rows = size * inputs;
  const paired = size === 2;
  for (let i = 0; i < size; i++) {
    for (let j = 0, to = work + i * rows; j < inputs; j++, to += size) {
      const own = entry(b + i + j * ldb);
      setEntry(to, own / gain);
      if (!paired) continue;
      const other = entry(t + i + (1 - i) * ldt) * entry(b + 1 - i + j * ldb);
      setEntry(to + 1, ((entry(t + i + i * ldt) - m00) * own + other) / gain / m10);
    }
  }

  // A pivoted QR factorisation of these one or two columns.
  const first = <i32>(paired && norm(rows, work + rows, 1) > norm(rows, work, 1));
  if (first === 1) swap(rows, work, work + rows, 1);
  const q = work + size * rows;
  memory.fill(bytes(q), 0, bytes(size * rows));
  setEntry(q, 1);
  const tau = makeReflector(rows, work, 1);
  setEntry(z + first, entry(work));
  if (paired) {
    const corner = work + rows + 1;
    reflect(rows, 1, tau, work, work + rows, rows);
    setEntry(q + rows + 1, 1);
    reflect(rows - 1, 1, makeReflector(rows - 1, corner, 1), corner, q + rows + 1, rows);
    setEntry(z + 1 - first, entry(corner - 1));
    setEntry(z + 1 - first + ldz, entry(corner));
  }
  reflect(rows, size, tau, work, q, rows);

  for (let i = 0; i < size; i++) {
    for (let j = 0; j < inputs; j++) setEntry(pair + size + j + i * ldp, gain * entry(q + size * j + i * rows));
    for (let k = 0; k < size; k++) {
      let sum: f64 = 0;
      for (let x = q + i * rows, y = q + k * rows, end = x + rows; x < end; x += size, y += size) {
        sum += entry(x) * m00 * entry(y);
        if (paired) sum += entry(x + 1) * m10 * entry(y) + (entry(x) * m01 + entry(x + 1) * m11) * entry(y + 1);
      }
      setEntry(pair + k + i * ldp, sum);
    }
  }
}

/** Raises each peak to the largest magnitude in its row of an m × n matrix. */
export function raisePeaks(m: i32, n: i32, b: i32, ldb: i32, peaks: i32): void {
  for (; n > 0; n--, b += ldb) {
    for (let i = 0; i < m; i++) {
      const magnitude = abs(entry(b + i));
      if (magnitude > entry(peaks + i)) setEntry(peaks + i, magnitude);
    }
  }
}
