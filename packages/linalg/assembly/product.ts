// C += alpha A B by packed panels and a 4 × 4 register tile.
import { bytes, gather, multiplyAdd } from './memory';

const DEPTH = 256;
const PANEL_ROWS = 208;
// Static data would be stored in the binary, so the panels live just above it.
const TILE: usize = (__heap_base + 63) & ~63;
const PACKED_A: usize = TILE + 128;
const PACKED_B: usize = PACKED_A + 8 * DEPTH * PANEL_ROWS;

/** The first offset that the kernels' own buffers leave free. */
export function firstFreeOffset(): i32 {
  return <i32>(PACKED_B >> 3) + 8 * DEPTH;
}

/** Lays a count × depth block out as slivers of four rows, the last one padded with zeros. */
function packRows(count: i32, depth: i32, from: usize, rowStep: usize, depthStep: usize): void {
  let to = PACKED_A;
  for (; count >= 4; count -= 4, from += 4 * rowStep) {
    let p = from;
    const end = to + 32 * depth;
    if (rowStep === 8) {
      for (; to < end; to += 32, p += depthStep) {
        v128.store(to, v128.load(p));
        v128.store(to, v128.load(p, 16), 16);
      }
    } else {
      for (; to < end; to += 32, p += depthStep) {
        v128.store(to, gather(p, p + rowStep));
        v128.store(to, gather(p + 2 * rowStep, p + 3 * rowStep), 16);
      }
    }
  }
  if (count === 0) return;
  for (; depth > 0; depth--, from += depthStep) {
    for (let i = 0; i < 4; i++, to += 8) store<f64>(to, i < count ? load<f64>(from + i * rowStep) : 0);
  }
}

/** Lays up to four columns out with each entry twice, which spares the tile its broadcasts. */
function packColumns(count: i32, depth: i32, from: usize, depthStep: usize, columnStep: usize): void {
  // Missing columns repeat the first; their results are never stored.
  const second = count > 1 ? columnStep : 0;
  const third = count > 2 ? 2 * columnStep : 0;
  const fourth = count > 3 ? 3 * columnStep : 0;
  for (let to = PACKED_B, end = PACKED_B + 64 * depth; to < end; to += 64, from += depthStep) {
    v128.store(to, v128.load64_splat(from));
    v128.store(to, v128.load64_splat(from + second), 16);
    v128.store(to, v128.load64_splat(from + third), 32);
    v128.store(to, v128.load64_splat(from + fourth), 48);
  }
}

function addToColumn(c: usize, alpha: v128, upper: v128, lower: v128): void {
  v128.store(c, multiplyAdd(v128.load(c), alpha, upper));
  v128.store(c, multiplyAdd(v128.load(c, 16), alpha, lower), 16);
}

function multiplyTile(depth: i32, alpha: f64, a: usize, c: usize, columnStep: usize): void {
  let b = PACKED_B;
  let upper0 = f64x2.splat(0);
  let upper1 = upper0;
  let upper2 = upper0;
  let upper3 = upper0;
  let lower0 = upper0;
  let lower1 = upper0;
  let lower2 = upper0;
  let lower3 = upper0;
  const end = a + 32 * depth;
  do {
    const upper = v128.load(a);
    const lower = v128.load(a, 16);
    let factor = v128.load(b);
    upper0 = multiplyAdd(upper0, upper, factor);
    lower0 = multiplyAdd(lower0, lower, factor);
    factor = v128.load(b, 16);
    upper1 = multiplyAdd(upper1, upper, factor);
    lower1 = multiplyAdd(lower1, lower, factor);
    factor = v128.load(b, 32);
    upper2 = multiplyAdd(upper2, upper, factor);
    lower2 = multiplyAdd(lower2, lower, factor);
    factor = v128.load(b, 48);
    upper3 = multiplyAdd(upper3, upper, factor);
    lower3 = multiplyAdd(lower3, lower, factor);
    a += 32;
    b += 64;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  addToColumn(c, scale, upper0, lower0);
  addToColumn(c + columnStep, scale, upper1, lower1);
  addToColumn(c + 2 * columnStep, scale, upper2, lower2);
  addToColumn(c + 3 * columnStep, scale, upper3, lower3);
}

/** C += alpha A B for the packed panel of A and the n ≤ 4 packed columns of B. */
function multiplyPacked(
  m: i32,
  n: i32,
  depth: i32,
  alpha: f64,
  c: usize,
  rowStep: usize,
  columnStep: usize,
): void {
  for (let i = 0; i < m; i += 4) {
    const a = PACKED_A + bytes(i * depth);
    const corner = c + i * rowStep;
    if (rowStep === 8 && i + 4 <= m && n === 4) {
      multiplyTile(depth, alpha, a, corner, columnStep);
      continue;
    }
    for (let p = TILE; p < TILE + 128; p += 16) v128.store(p, f64x2.splat(0));
    multiplyTile(depth, alpha, a, TILE, 32);
    for (let column = 0; column < n; column++) {
      for (let row = min(4, m - i) - 1; row >= 0; row--) {
        const target = corner + row * rowStep + column * columnStep;
        store<f64>(target, load<f64>(target) + load<f64>(TILE + bytes(row + 4 * column)));
      }
    }
  }
}

/** C += alpha A B, each matrix given by its offset, row step and column step. */
// prettier-ignore
export function gemm(
  m: i32, n: i32, k: i32, alpha: f64,
  a: i32, aRow: i32, aColumn: i32,
  b: i32, bRow: i32, bColumn: i32,
  c: i32, cRow: i32, cColumn: i32,
): void {
  for (let p = 0; p < k; p += DEPTH) {
    const depth = min(DEPTH, k - p);
    // A shallow panel has room for more rows.
    const height = ((PANEL_ROWS * DEPTH) / depth) & ~3;
    for (let i = 0; i < m; i += height) {
      const rows = min(height, m - i);
      packRows(rows, depth, bytes(a + i * aRow + p * aColumn), bytes(aRow), bytes(aColumn));
      for (let j = 0; j < n; j += 4) {
        packColumns(n - j, depth, bytes(b + p * bRow + j * bColumn), bytes(bRow), bytes(bColumn));
        multiplyPacked(rows, min(4, n - j), depth, alpha, bytes(c + i * cRow + j * cColumn), bytes(cRow), bytes(cColumn));
      }
    }
  }
}
