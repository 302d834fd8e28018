/** A value at each point (x, y) of the square from −1 to 1. */
export interface Sample {
  readonly label: string;
  readonly at: (x: number, y: number) => number;
}

const bell = (distance: number, width: number): number => Math.exp(-0.5 * (distance / width) ** 2);

/** Test pictures, from 0 (black) to 1 (white). */
export const pictures = {
  shapes: {
    label: 'Shapes and bars',
    at(x, y) {
      if (y > 0.35) return Number(Math.sin(9 * (x + 1.3) ** 2.2) > 0);
      if (Math.hypot(x + 0.5, y + 0.35) < 0.35) return 1;
      return Math.abs(x - 0.45) + Math.abs(y + 0.35) < 0.45 ? 0 : 0.45 + 0.2 * x;
    },
  },
  rings: { label: 'Zone plate', at: (x, y) => 0.5 + 0.5 * Math.cos(40 * (x * x + y * y)) },
  star: { label: 'Siemens star', at: (x, y) => Number(Math.sin(18 * Math.atan2(y, x)) > 0) },
} satisfies Record<string, Sample>;

/** Convolution kernels, up to a factor. */
export const kernels = {
  gaussian: { label: 'Gaussian blur', at: (x, y) => bell(Math.hypot(x, y), 0.3) },
  tilted: { label: 'Tilted blur', at: (x, y) => bell(x + y, 0.25) * bell(x - y, 0.55) },
  lens: { label: 'Lens blur', at: (x, y) => 1 / (1 + Math.exp(14 * (Math.hypot(x, y) - 0.7))) },
  glow: { label: 'Glow', at: (x, y) => Math.exp(-6 * Math.hypot(x, y)) },
} satisfies Record<string, Sample>;
