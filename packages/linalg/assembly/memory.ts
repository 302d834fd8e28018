// Exported kernels take offsets and strides in doubles; inside, they work on byte addresses.
// Hot loops are do-while loops: V8 hoists a broadcast only out of a loop that is sure to run.

/** Doubles to bytes. A negative stride wraps, and wraps back when it is added to an address. */
export function bytes(doubles: i32): usize {
  return (<usize>doubles) << 3;
}

/** The double at an offset, for scalar code. */
export function entry(offset: i32): f64 {
  return load<f64>(bytes(offset));
}

export function setEntry(offset: i32, value: f64): void {
  store<f64>(bytes(offset), value);
}

/** a + b c, lane by lane. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

export function sumLanes(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

/** The doubles at two unrelated addresses, as one vector. */
export function gather(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

export function scatter(first: usize, second: usize, v: v128): void {
  v128.store64_lane(first, v, 0);
  v128.store64_lane(second, v, 1);
}
