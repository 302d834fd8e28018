import { bytes, gather, scatter } from './memory';

/** B ← L⁻¹ B for a small lower triangular L, two right-hand sides at a time. */
// prettier-ignore
export function solveLower(
  n: i32, count: i32, unitDiagonal: bool,
  l: i32, lRow: i32, lColumn: i32,
  b: i32, bRow: i32, bColumn: i32,
): void {
  // Rows outermost: successive right-hand sides are independent, so their latencies overlap.
  for (let i = 0; i < n; i++) {
    const row = bytes(l + i * lRow);
    const pivot = v128.load64_splat(row + bytes(i * lColumn));
    for (let j = 0; j < count; j += 2) {
      const partner = j + 1 < count ? bytes(bColumn) : 0;
      let p = bytes(b + j * bColumn);
      const target = p + bytes(i * bRow);
      let x = gather(target, target + partner);
      for (let k = 0, q = row; k < i; k++, p += bytes(bRow), q += bytes(lColumn)) {
        x = f64x2.sub(x, f64x2.mul(v128.load64_splat(q), gather(p, p + partner)));
      }
      scatter(target, target + partner, unitDiagonal ? x : f64x2.div(x, pivot));
    }
  }
}
