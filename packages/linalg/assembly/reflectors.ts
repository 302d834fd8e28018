import { bytes, entry, multiplyAdd, setEntry } from './memory';
import { addScaled, dot, hypot, norm, scale } from './vector';

/** Overwrites x with (beta, v₂, v₃, …), where the reflector I − tau v vᵀ maps x to beta e₁. Returns tau. */
export function makeReflector(n: i32, x: i32, step: i32): f64 {
  const tail = norm(n - 1, x + step, step);
  // A subnormal tail has too few digits to give an orthogonal reflector.
  if (tail < 1e-300) return 0;
  const head = entry(x);
  const beta = head < 0 ? hypot(head, tail) : -hypot(head, tail);
  scale(n - 1, 1 / (head - beta), x + step, step);
  setEntry(x, beta);
  return (beta - head) / beta;
}

/** C ← (I − tau v vᵀ) C for an m × n matrix C. The first entry of v counts as 1. */
export function reflect(m: i32, n: i32, tau: f64, v: i32, c: i32, ldc: i32): void {
  for (; n > 0; n--, c += ldc) {
    const first = load<f64>(bytes(c));
    const weight = tau * (first + dot(m - 1, v + 1, c + 1));
    store<f64>(bytes(c), first - weight);
    addScaled(m - 1, -weight, bytes(v + 1), bytes(c + 1));
  }
}

/**
 * Applies logged rotations to the columns of a strip of `height` contiguous rows (an even number).
 * An entry is three doubles: two 32-bit column indices, the cosine and the sine.
 * A negative `direction` reads the log backwards from `log` and inverts each rotation.
 */
export function replayRotations(count: i32, log: i32, direction: i32, strip: i32, height: i32): void {
  const size = bytes(height);
  for (let at = bytes(log); count > 0; count--, at += 24 * direction) {
    const x = bytes(strip) + size * load<i32>(at);
    const y = bytes(strip) + size * load<i32>(at, 4);
    const cosine = v128.load64_splat(at, 8);
    const sine = f64x2.splat(<f64>direction * load<f64>(at, 16));
    if (size > 0) {
      let i: usize = 0;
      do {
        const u = v128.load(x + i);
        const v = v128.load(y + i);
        v128.store(x + i, multiplyAdd(f64x2.mul(cosine, u), sine, v));
        v128.store(y + i, f64x2.sub(f64x2.mul(cosine, v), f64x2.mul(sine, u)));
      } while ((i += 16) < size);
    }
  }
}
