// Panels of the two-sided Householder reductions. A panel packs `width` reflectors into A and writes their taus.
// It leaves the trailing matrix as it was, and keeps the update that is owed to it as a product P Qᵀ.
// P and Q start as zeros; `work` has room for one of their rows.
import { gemv, gemvTransposed, symv } from './matrix-vector';
import { bytes, entry, setEntry } from './memory';
import { makeReflector, reflect } from './reflectors';
import { axpy, copy, dot, scale } from './vector';

/** y −= P Qᵀ x, for P of size m × k and Q of size n × k. */
// prettier-ignore
function subtractOwed(m: i32, n: i32, k: i32, p: i32, ldp: i32, q: i32, ldq: i32, x: i32, y: i32, work: i32): void {
  memory.fill(bytes(work), 0, bytes(k));
  gemvTransposed(n, k, 1, q, ldq, x, work, 1);
  gemv(m, k, -1, p, ldp, work, 1, y);
}

/** Makes the reflector of the column x, and copies it to v with its leading 1. Returns tau. */
function takeReflector(n: i32, x: i32, v: i32): f64 {
  const tau = makeReflector(n, x, 1);
  copy(n, 1, x, 1, 0, v, 1, 0);
  setEntry(v, 1);
  return tau;
}

/** For the lower triangle of a symmetric n × n matrix. P and Q are n × 2 width, with the same leading dimension. */
// prettier-ignore
export function tridiagonalPanel(
  n: i32, width: i32, a: i32, lda: i32, p: i32, q: i32, ld: i32, taus: i32, work: i32,
): void {
  for (let j = 0, k = 0; j < width; j++, k += 2) {
    const corner = a + j + j * lda;
    const rest = n - j - 1;
    const v = p + j + 1 + k * ld, w = v + ld;
    gemv(rest + 1, k, -1, p + j, ld, q + j, ld, corner);
    const tau = takeReflector(rest, corner + 1, v);
    setEntry(taus + j, tau);
    if (tau === 0) continue;
    symv(rest, corner + 1 + lda, lda, v, w);
    subtractOwed(rest, rest, k, p + j + 1, ld, q + j + 1, ld, v, w, work);
    scale(rest, tau, w, 1);
    axpy(rest, (-tau / 2) * dot(rest, w, v), v, w);
    copy(rest, 2, w, 1, -ld, q + j + 1 + k * ld, 1, ld);
  }
}

/** For an m × n matrix with m ≥ n. P is m × 2 width and Q is n × 2 width. */
// prettier-ignore
export function bidiagonalPanel(
  m: i32, n: i32, width: i32, a: i32, lda: i32, p: i32, ldp: i32, q: i32, ldq: i32,
  leftTaus: i32, rightTaus: i32, work: i32,
): void {
  for (let j = 0, k = 0; j < width; j++, k += 2) {
    const corner = a + j + j * lda;
    const height = m - j, rest = n - j - 1;
    const v = p + j + k * ldp, x = v + 1 + ldp;
    const y = q + j + 1 + k * ldq, u = y + ldq;
    gemv(height, k, -1, p + j, ldp, q + j, ldq, corner);
    const left = takeReflector(height, corner, v);
    setEntry(leftTaus + j, left);
    if (rest === 0) break;
    gemvTransposed(height, rest, 1, corner + lda, lda, v, y, 1);
    subtractOwed(rest, height, k, q + j + 1, ldq, p + j, ldp, v, y, work);
    scale(rest, left, y, 1);

    copy(rest, 1, corner + lda, lda, 0, u, 1, 0);
    gemv(rest, k + 1, -1, q + j + 1, ldq, p + j, ldp, u);
    const right = makeReflector(rest, u, 1);
    setEntry(rightTaus + j, right);
    copy(rest, 1, u, 1, 0, corner + lda, lda, 0);
    setEntry(u, 1);
    gemv(height - 1, rest, 1, corner + 1 + lda, lda, u, 1, x);
    subtractOwed(height - 1, rest, k + 1, p + j + 1, ldp, q + j + 1, ldq, u, x, work);
    scale(height - 1, right, x, 1);
  }
}

/**
 * For the m × (m + 1) matrix below the first row of a square one. P and Q are m × width, with the same leading
 * dimension, and row i of Q belongs to column i + 1. The reflectors are owed from the left too.
 */
// prettier-ignore
export function hessenbergPanel(
  m: i32, width: i32, a: i32, lda: i32, p: i32, q: i32, ld: i32, taus: i32, work: i32,
): void {
  for (let j = 0; j < width; j++) {
    const column = a + j * lda;
    const v = q + j + j * ld, y = p + j * ld;
    gemv(m, j, -1, p, ld, q + j - 1, ld, column);
    for (let i = 0; i < j; i++) reflect(m - i, 1, entry(taus + i), a + i + i * lda, column + i, lda);
    const tau = takeReflector(m - j, column + j, v);
    setEntry(taus + j, tau);
    if (tau === 0) continue;
    gemv(m, m - j, 1, column + lda, lda, v, 1, y);
    subtractOwed(m, m - j, j, p, ld, q + j, ld, v, y, work);
    scale(m, tau, y, 1);
  }
}
