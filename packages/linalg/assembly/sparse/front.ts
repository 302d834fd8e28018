// Partial factorisation of dense fronts: L D U with threshold rook pivoting, or L D Lᵀ on the lower triangle.
// A complex array is a real part followed by an imaginary one, so that the real kernels do the work.
import { gemv } from '../matrix-vector';
import { bytes } from '../memory';
import { gemm } from '../product';
import { swap } from '../vector';
import { listLength } from './record';

/** A pivot is at least this share of the largest entry in its column and in its row. */
const PIVOT_THRESHOLD = 0.1;
/** Without pivoting, no update may exceed this in a matrix scaled to norm 1. A definite one stays below 1. */
const GROWTH_LIMIT = 100.0;
const NEGLIGIBLE = f64.EPSILON;
const BREAKDOWN = -1;

let symmetric = false;
let parts = 1;
let panelWidth = 0;

let rowNumbers: usize = 0;
let columnNumbers: usize = 0;
// The current panel: columns of L, and columns of (D U)ᵀ. Rows are counted as in the front.
let lower = 0;
let upper = 0;

/** Sets the kind of factorisation and the work arrays for the calls that follow. */
// prettier-ignore
export function configureFronts(
  isSymmetric: bool, partCount: i32, width: i32, 
  rows: i32, columns: i32, lowerPanel: i32, upperPanel: i32,
): void {
  symmetric = isSymmetric;
  parts = partCount;
  panelWidth = width;
  
  rowNumbers = bytes(rows);
  columnNumbers = bytes(columns);
  lower = lowerPanel;
  upper = upperPanel;
}

/** Copies n doubles upwards in address order. For short runs this beats `memory.copy`. */
function move(n: i32, from: usize, to: usize): void {
  const end = bytes(n & ~1);
  for (let i: usize = 0; i < end; i += 16) v128.store(to + i, v128.load(from + i));
  if (n & 1) store<f64>(to + end, load<f64>(from + end));
}

/** Adds a packed contribution block to the rows and columns of the front that `positions` lists. */
export function addContribution(block: i32, size: i32, positions: i32, front: i32, m: i32): void {
  const list = bytes(positions);
  const end = list + 4 * size;
  let from = bytes(block);
  for (let part = 0; part < parts; part++, front += m * m) {
    for (let j = list; j < end; j += 4) {
      const column = bytes(front + m * load<i32>(j));
      for (let i = symmetric ? j : list; i < end; i += 4, from += 8) {
        const to = column + bytes(load<i32>(i));
        store<f64>(to, load<f64>(to) + load<f64>(from));
      }
    }
  }
}

/** Packs what is left of the front after `first` pivots at an offset not above it. Returns the end. */
export function keepContribution(front: i32, m: i32, first: i32, to: i32): i32 {
  for (let part = 0; part < parts; part++, front += m * m) {
    for (let j = first; j < m; j++) {
      const top = symmetric ? j : first;
      move(m - top, bytes(front + top + j * m), bytes(to));
      to += m - top;
    }
  }
  return to;
}

/** Column t of `panel`, from row j, loses the panel's earlier columns weighted by one row of `other`. */
function applyEarlierPivots(panel: i32, other: i32, row: i32, m: i32, j: i32, t: i32): void {
  const plane = m * panelWidth;
  const target = panel + j + t * m;
  gemv(m - j, t, -1, panel + j, m, other + row, m, target);
  if (parts === 1) return;
  gemv(m - j, t, 1, panel + plane + j, m, other + plane + row, m, target);
  gemv(m - j, t, -1, panel + plane + j, m, other + row, m, target + plane);
  gemv(m - j, t, -1, panel + j, m, other + plane + row, m, target + plane);
}

/** C −= A Bᵀ with A and B rows of the two panels. */
function subtractProduct(rows: i32, columns: i32, k: i32, a: i32, b: i32, c: i32, m: i32): void {
  const plane = m * panelWidth;
  gemm(rows, columns, k, -1, a, 1, m, b, m, 1, c, 1, m);
  if (parts === 1) return;
  gemm(rows, columns, k, 1, a + plane, 1, m, b + plane, m, 1, c, 1, m);
  gemm(rows, columns, k, -1, a + plane, 1, m, b, m, 1, c + m * m, 1, m);
  gemm(rows, columns, k, -1, a, 1, m, b + plane, m, 1, c + m * m, 1, m);
}

/** Applies k pivots to the diagonal block of `size` rows from `first`. */
function updateBlock(front: i32, m: i32, first: i32, size: i32, k: i32): void {
  const corner = front + first + first * m;
  if (!symmetric || size <= 24) {
    subtractProduct(size, size, k, lower + first, upper + first, corner, m);
    return;
  }
  const half = (size >> 3) << 2;
  updateBlock(front, m, first, half, k);
  subtractProduct(size - half, half, k, lower + first + half, upper + first, corner + half, m);
  updateBlock(front, m, first + half, size - half, k);
}

function magnitude(entry: i32, plane: i32): f64 {
  const real = abs(load<f64>(bytes(entry)));
  return parts === 1 ? real : real + abs(load<f64>(bytes(entry + plane)));
}

/** The entry of largest magnitude from `start`, which always counts, up to `end`. */
function largestEntry(start: i32, end: i32, plane: i32): i32 {
  let best = start;
  let largest = magnitude(start, plane);
  for (let entry = start + 1; entry < end; entry++) {
    const size = magnitude(entry, plane);
    if (size > largest) {
      largest = size;
      best = entry;
    }
  }
  return best;
}

/** Multiplies n entries by re + j im. */
function multiply(n: i32, start: i32, plane: i32, re: f64, im: f64): void {
  const end = bytes(start + n);
  if (parts === 1) {
    for (let p = bytes(start); p < end; p += 8) store<f64>(p, re * load<f64>(p));
    return;
  }
  for (let p = bytes(start), q = bytes(start + plane); p < end; p += 8, q += 8) {
    const x = load<f64>(p);
    const y = load<f64>(q);
    store<f64>(p, re * x - im * y);
    store<f64>(q, re * y + im * x);
  }
}

function swapNumbers(list: usize, i: i32, j: i32): void {
  const kept = load<i32>(list + 4 * i);
  store<i32>(list + 4 * i, load<i32>(list + 4 * j));
  store<i32>(list + 4 * j, kept);
}

/** Brings a row of the front up to date in column t of the upper panel. Returns its largest magnitude. */
function loadRow(front: i32, m: i32, j: i32, t: i32, row: i32): f64 {
  const plane = m * panelWidth;
  const top = upper + t * m;
  for (let part = 0; part < parts; part++, front += m * m) {
    for (let i = j; i < m; i++)
      store<f64>(bytes(top + part * plane + i), load<f64>(bytes(front + row + i * m)));
  }
  applyEarlierPivots(upper, lower, row, m, j, t);
  return magnitude(largestEntry(top + j, top + m, plane), plane);
}

/** Brings the pivot at (row, column) to (j, j). */
function exchange(front: i32, m: i32, j: i32, t: i32, row: i32, column: i32): void {
  swapNumbers(rowNumbers, j, row);
  swapNumbers(columnNumbers, j, column);
  for (let part = 0; part < parts; part++, front += m * m) {
    const plane = part * m * panelWidth;
    if (column !== j) {
      swap(m - j, front + j + j * m, front + j + column * m, 1);
      swap(t + 1, upper + plane + j, upper + plane + column, m);
    }
    if (row !== j) {
      swap(m - j, front + j + j * m, front + row + j * m, m);
      swap(t + 1, lower + plane + j, lower + plane + row, m);
    }
  }
}

/** Replaces the pivot by its reciprocal, and scales the `below` entries under it by that. */
function divideByPivot(pivot: i32, below: i32, plane: i32): void {
  const re = load<f64>(bytes(pivot));
  const im = parts === 1 ? 0 : load<f64>(bytes(pivot + plane));
  const inverseRe = parts === 1 ? 1 / re : re / (re * re + im * im);
  const inverseIm = -im / (re * re + im * im);
  multiply(below, pivot + 1, plane, inverseRe, inverseIm);
  store<f64>(bytes(pivot), inverseRe);
  if (parts === 2) store<f64>(bytes(pivot + plane), inverseIm);
}

/**
 * Eliminates up to one panel of pivots among rows and columns `[first, summed)` of an m × m front.
 * Returns their number, 0 if no candidate is safe, or −1 for a null column or a symmetric breakdown.
 */
export function eliminatePanel(front: i32, m: i32, first: i32, summed: i32): i32 {
  const plane = m * panelWidth;
  let j = first;
  // The search goes round the candidates, so that a refused column is not tried again at once.
  for (let column = j, refused = 0; j < min(summed, first + panelWidth) && refused < summed - j; column++) {
    if (column === summed) column = j;
    const t = j - first;
    const top = lower + t * m;
    for (let part = 0; part < parts; part++)
      move(m - j, bytes(front + part * m * m + j + column * m), bytes(top + part * plane + j));
    applyEarlierPivots(lower, upper, column, m, j, t);

    const pivot = symmetric ? top + j : largestEntry(top + j, top + summed, plane);
    const size = magnitude(pivot, plane);
    const largest = magnitude(largestEntry(pivot, top + m, plane), plane);
    if (!(largest > NEGLIGIBLE)) return BREAKDOWN;
    if (symmetric) {
      if (size <= NEGLIGIBLE || largest * largest > GROWTH_LIMIT * size) return BREAKDOWN;
      for (let part = 0; part < parts; part++)
        move(m - j, bytes(pivot + part * plane), bytes(upper + part * plane + j + t * m));
    } else if (
      size >= PIVOT_THRESHOLD * largest &&
      size >= PIVOT_THRESHOLD * loadRow(front, m, j, t, pivot - top)
    ) {
      exchange(front, m, j, t, pivot - top, column);
    } else {
      refused++;
      continue;
    }
    divideByPivot(top + j, m - j - 1, plane);
    refused = 0;
    j++;
  }
  if (j > first && j < m) updateBlock(front, m, j, m - j, j - first);
  return j - first;
}

/** Writes the k pivots just eliminated as a record at `to`. Returns its end. */
export function packPanel(m: i32, first: i32, k: i32, start: i32): i32 {
  const plane = m * panelWidth;
  const rows = m - first;
  const sides = symmetric ? 1 : 2;
  store<i32>(bytes(start), k);
  store<i32>(bytes(start), rows, 4);
  let to = start + 1;
  for (let side = 0; side < sides; side++, to += listLength(rows))
    move(listLength(rows), (side ? columnNumbers : rowNumbers) + 4 * first, bytes(to));
  for (let t = 0; t < k && !symmetric; t++) {
    const diagonal = first + t + t * m;
    const im = load<f64>(bytes(lower + diagonal + (parts - 1) * plane));
    multiply(rows - t, upper + diagonal, plane, load<f64>(bytes(lower + diagonal)), im);
  }
  for (let side = 0; side < sides; side++) {
    for (let part = 0; part < parts; part++) {
      const panel = (side ? upper : lower) + part * plane + first;
      for (let t = 0; t < k; to += rows - t++) move(rows - t, bytes(panel + t + t * m), bytes(to));
    }
  }
  store<i32>(bytes(to), to + 1 - start);
  return to + 1;
}
