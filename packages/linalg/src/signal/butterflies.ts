// Evaluates a complex polynomial modulo x^M − c at the roots of x^M = c, in place, by splitting the
// modulus into its factors. The factors form a binary tree: node s is x^M − r(s)², and its children are
// 2s and 2s + 1. The values come out in the order of the leaves, which a product of spectra never needs
// to undo, and each block has one twiddle factor. An array holds the real parts, then the imaginary parts.

/** The node of x^M − 1: the discrete Fourier transform. */
export const CYCLIC = 0;
/** The node of x^M − j, a factor of x^2M + 1: the transform of 2M real numbers, with no repacking. */
export const RIGHT_ANGLE = 2;

const TABLE_BITS = 13;
const TABLE_SIZE = 1 << TABLE_BITS;
/** The most complex points that the tables of roots cover. */
export const MAX_POINTS: number = 2 ** 25;
/** Blocks up to this size stay in the first-level cache and are finished level by level. */
const CACHED_POINTS = 1024;

let rootTable: Float64Array | undefined;

/** r(s) = exp(jπ · 0.b₀b₁b₂…) for the bits of s, as a table for the low bits and one for the high bits. */
function roots(): Float64Array {
  if (rootTable) return rootTable;
  rootTable = new Float64Array(4 * TABLE_SIZE);
  for (let s = 0; s < TABLE_SIZE; s++) {
    const angle = (Math.PI * reverseBits(s, TABLE_BITS)) / TABLE_SIZE;
    rootTable[2 * s] = Math.cos(angle);
    rootTable[2 * s + 1] = Math.sin(angle);
    rootTable[2 * (TABLE_SIZE + s)] = Math.cos(angle / TABLE_SIZE);
    rootTable[2 * (TABLE_SIZE + s) + 1] = Math.sin(angle / TABLE_SIZE);
  }
  return rootTable;
}

/** The lowest `bits` bits of the value, mirrored. */
export function reverseBits(value: number, bits: number): number {
  let mirrored = 0;
  for (let bit = 0; bit < bits; bit++) mirrored = (mirrored << 1) | ((value >> bit) & 1);
  return mirrored;
}

/** Splits `blocks` neighbouring blocks of `size` points into quarters, or with `inverse` merges them. */
function radix4(
  x: Float64Array,
  start: number,
  size: number,
  node: number,
  blocks: number,
  inverse: boolean,
): void {
  const table = roots();
  const imaginary = x.length >> 1;
  const quarter = size >> 2;
  for (let block = 0; block < blocks; block++) {
    const child = 2 * (node + block);
    const low = 2 * (child & (TABLE_SIZE - 1));
    const high = 2 * (TABLE_SIZE + (child >> TABLE_BITS));
    const c1 = table[low] * table[high] - table[low + 1] * table[high + 1];
    const s1 = table[low] * table[high + 1] + table[low + 1] * table[high];
    const c2 = (c1 - s1) * (c1 + s1);
    const s2 = 2 * c1 * s1;
    const c3 = c1 * c2 - s1 * s2;
    const s3 = c1 * s2 + s1 * c2;
    for (let r0 = start + block * size, end = r0 + quarter; r0 < end; r0++) {
      // prettier-ignore
      const r1 = r0 + quarter, r2 = r1 + quarter, r3 = r2 + quarter,
        i0 = r0 + imaginary, i1 = r1 + imaginary, i2 = r2 + imaginary, i3 = r3 + imaginary,
        ar = x[r0], ai = x[i0], br = x[r1], bi = x[i1], cr = x[r2], ci = x[i2], dr = x[r3], di = x[i3];
      if (inverse) {
        // prettier-ignore
        const pr = ar + br, pi = ai + bi, qr = ar - br, qi = ai - bi,
          ur = cr + dr, ui = ci + di, vr = ci - di, vi = dr - cr;
        x[r0] = pr + ur;
        x[i0] = pi + ui;
        x[r1] = (qr + vr) * c1 + (qi + vi) * s1;
        x[i1] = (qi + vi) * c1 - (qr + vr) * s1;
        x[r2] = (pr - ur) * c2 + (pi - ui) * s2;
        x[i2] = (pi - ui) * c2 - (pr - ur) * s2;
        x[r3] = (qr - vr) * c3 + (qi - vi) * s3;
        x[i3] = (qi - vi) * c3 - (qr - vr) * s3;
      } else {
        // prettier-ignore
        const pr = br * c1 - bi * s1, pi = br * s1 + bi * c1, qr = cr * c2 - ci * s2, qi = cr * s2 + ci * c2,
          ur = dr * c3 - di * s3, ui = dr * s3 + di * c3;
        x[r0] = ar + qr + (pr + ur);
        x[i0] = ai + qi + (pi + ui);
        x[r1] = ar + qr - (pr + ur);
        x[i1] = ai + qi - (pi + ui);
        x[r2] = ar - qr - (pi - ui);
        x[i2] = ai - qi + (pr - ur);
        x[r3] = ar - qr + (pi - ui);
        x[i3] = ai - qi - (pr - ur);
      }
    }
  }
}

/** Splits or merges the halves of the whole array. */
function radix2(x: Float64Array, node: number, inverse: boolean): void {
  const [c, s] = roots().subarray(2 * node, 2 * node + 2);
  const imaginary = x.length >> 1;
  const half = imaginary >> 1;
  for (let r0 = 0; r0 < half; r0++) {
    // prettier-ignore
    const r1 = r0 + half, i0 = r0 + imaginary, i1 = r1 + imaginary, ar = x[r0], ai = x[i0],
      br = inverse ? x[r1] : x[r1] * c - x[i1] * s, bi = inverse ? x[i1] : x[r1] * s + x[i1] * c;
    x[r0] = ar + br;
    x[i0] = ai + bi;
    x[r1] = inverse ? (ar - br) * c + (ai - bi) * s : ar - br;
    x[i1] = inverse ? (ai - bi) * c - (ar - br) * s : ai - bi;
  }
}

/** Transforms one block whose size is a power of four, depth first so that large arrays stay in cache. */
function descend(x: Float64Array, start: number, size: number, node: number, inverse: boolean): void {
  if (size > CACHED_POINTS) {
    if (!inverse) radix4(x, start, size, node, 1, false);
    for (let k = 0; k < 4; k++) descend(x, start + k * (size >> 2), size >> 2, 4 * node + k, inverse);
    if (inverse) radix4(x, start, size, node, 1, true);
    return;
  }
  for (let level = 4; level <= size; level *= 4) {
    const blocks = inverse ? (size / level) | 0 : level >> 2;
    radix4(x, start, (size / blocks) | 0, node * blocks, blocks, inverse);
  }
}

/**
 * Coefficients to values at the leaves below `node`, in place, for a power of two of complex points.
 * The `inverse` returns the coefficients times the number of points.
 */
export function transform(x: Float64Array, node: number, inverse: boolean): void {
  const points = x.length >> 1;
  if (Math.clz32(points) % 2 === 1) return descend(x, 0, points, node, inverse);
  if (!inverse) radix2(x, node, false);
  descend(x, 0, points >> 1, 2 * node, inverse);
  descend(x, points >> 1, points >> 1, 2 * node + 1, inverse);
  if (inverse) radix2(x, node, true);
}
