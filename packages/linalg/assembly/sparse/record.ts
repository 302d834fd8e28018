// The stored form of one panel of k pivots in a front of m rows, in doubles:
//   k and m | row numbers | column numbers* | L | Uᵀ* | the length of the record     (* unless symmetric)
// L and Uᵀ are unit trapezoids packed by columns, real part first. The diagonal of L holds 1 / pivot.

/** The doubles taken by m row or column numbers. */
export function listLength(m: i32): i32 {
  return (m + 1) >> 1;
}

/** The entries in the first k columns of a trapezoid of m rows. */
export function trapezoidLength(m: i32, k: i32): i32 {
  return k * m - ((k * (k - 1)) >> 1);
}
