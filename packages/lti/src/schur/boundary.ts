import { Complex } from '@mor/linalg';

/** How far inside the stable region a pole lies: `−Re p`, or `1 − |p|` in discrete time. */
export function stabilityDepth(pole: Complex, sampleTime: number): number {
  return sampleTime > 0 ? 1 - Complex.abs(pole) : -pole.re;
}

/** The nearest point to a pole that has the given depth; by default, on the stability boundary. */
export function atDepth(pole: Complex, sampleTime: number, depth: number = 0): Complex {
  if (sampleTime === 0) return Complex.of(0 - depth, pole.im);
  const modulus = Complex.abs(pole);
  if (pole.im === 0) return Complex.of((pole.re < 0 ? -1 : 1) * (1 - depth));
  return Complex.scale(pole, (1 - depth) / modulus);
}

/** `|a − b|`. */
export function distance(a: Complex, b: Complex): number {
  return Math.hypot(a.re - b.re, a.im - b.im);
}

/** The distance from a point to the nearest in a list. */
export function distanceTo(poles: readonly Complex[], point: Complex): number {
  return poles.reduce((least, other) => Math.min(least, distance(other, point)), Infinity);
}

/** The point `jω`, or `e^{jω}` for an angle. A `decay` moves it that far to the unstable side. */
export function axisPoint(frequency: number, discrete: boolean, decay: number = 0): Complex {
  if (!discrete) return Complex.of(decay, frequency);
  return frequency === Math.PI ? Complex.of(-Math.exp(decay)) : Complex.polar(Math.exp(decay), frequency);
}

/** The poles of the upper half-plane as seen from the frequency axis: discrete ones become `log p`. */
export function axisPoles(poles: readonly Complex[], discrete: boolean): Complex[] {
  const upper = poles.filter(({ im }) => im >= 0).map(({ re, im }) => Complex.of(re, Math.abs(im)));
  return discrete ? upper.filter((pole) => Complex.abs(pole) > 0).map(Complex.log) : upper;
}
