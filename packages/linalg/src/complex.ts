/** A complex number. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** Arithmetic on complex numbers. */
export const Complex = {
  of: (re: number, im: number = 0): Complex => ({ re, im }),
  polar: (modulus: number, angle: number): Complex => ({
    re: modulus * Math.cos(angle),
    im: modulus * Math.sin(angle),
  }),
  abs: (z: Complex): number => Math.hypot(z.re, z.im),
  arg: (z: Complex): number => Math.atan2(z.im, z.re),
  conjugate: (z: Complex): Complex => ({ re: z.re, im: -z.im }),
  scale: (z: Complex, factor: number): Complex => ({ re: z.re * factor, im: z.im * factor }),
  add: (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im }),
  subtract: (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im }),
  multiply: (a: Complex, b: Complex): Complex => ({
    re: a.re * b.re - a.im * b.im,
    im: a.re * b.im + a.im * b.re,
  }),
  /** a / b, with no overflow in |b|². */
  divide(a: Complex, b: Complex): Complex {
    const size = Math.max(Math.abs(b.re), Math.abs(b.im));
    const re = b.re / size;
    const im = b.im / size;
    const denominator = b.re * re + b.im * im;
    return { re: (a.re * re + a.im * im) / denominator, im: (a.im * re - a.re * im) / denominator };
  },
  exp: (z: Complex): Complex => Complex.polar(Math.exp(z.re), z.im),
  /** The principal logarithm. */
  log: (z: Complex): Complex => ({ re: Math.log(Complex.abs(z)), im: Complex.arg(z) }),
  /** The principal power. */
  pow: (z: Complex, exponent: number): Complex =>
    Complex.polar(Complex.abs(z) ** exponent, Complex.arg(z) * exponent),
  /** The principal square root. */
  sqrt(z: Complex): Complex {
    const larger = Math.sqrt((Complex.abs(z) + Math.abs(z.re)) / 2);
    if (larger === 0) return { re: 0, im: 0 };
    const smaller = Math.abs(z.im) / (2 * larger);
    const sign = z.im < 0 ? -1 : 1;
    return z.re >= 0 ? { re: larger, im: sign * smaller } : { re: smaller, im: sign * larger };
  },
  /** Text for messages, such as `-0.5+2j`. */
  format(z: Complex, digits: number = 6): string {
    const round = (x: number): number => Number(x.toPrecision(digits));
    return z.im === 0 ? `${round(z.re)}` : `${round(z.re)}${z.im < 0 ? '' : '+'}${round(z.im)}j`;
  },
};
