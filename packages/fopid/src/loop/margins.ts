import { Complex } from '@mor/linalg';

/** How far a loop L is from −1. Of several crossings, each figure belongs to the one nearest to instability. */
export interface Margins {
  /** The factor on the gain that puts L at −1, above or below 1. `Infinity` if the phase never reaches 180°. */
  readonly gainMargin: number;
  /** Where the phase is 180°, in rad/s. */
  readonly phaseCrossover: number | null;
  /** In degrees. `Infinity` if |L| never crosses 1. */
  readonly phaseMargin: number;
  /** Where |L| = 1, in rad/s. */
  readonly gainCrossover: number | null;
}

/** A function of the angle θ on the unit circle. */
export type CircleFunction = (theta: number) => Complex;

/** The margins of a loop, from the crossings between the angles of a grid that ends at π. */
export function findMargins(loop: CircleFunction, grid: readonly number[], sampleTime: number): Margins {
  const values = grid.map(loop);
  const crossings = (side: (value: Complex) => boolean): number[] =>
    values.slice(1).flatMap((value, i) => {
      if (side(value) === side(values[i])) return [];
      let [low, high] = [grid[i], grid[i + 1]];
      for (let step = 0; step < 40; step++) {
        const middle = (low + high) / 2;
        if (side(loop(middle)) === side(value)) high = middle;
        else low = middle;
      }
      return [high];
    });
  const nearest = (
    angles: number[],
    margin: (value: Complex) => number,
    size: (margin: number) => number,
  ): [number, number | null] =>
    angles.reduce<[number, number | null]>(
      (best, theta) => {
        const found = margin(loop(theta));
        return Math.abs(size(found)) < Math.abs(size(best[0])) ? [found, theta / sampleTime] : best;
      },
      [Infinity, null],
    );

  // The imaginary part also changes sign where L passes through a pole or a zero on the circle.
  const onNegativeAxis = (theta: number): boolean => Math.abs(Complex.arg(loop(theta))) > Math.PI - 1e-4;
  const [gainMargin, phaseCrossover] = nearest(
    [...crossings(({ im }) => im > 0), Math.PI].filter(onNegativeAxis),
    (value) => 1 / Complex.abs(value),
    Math.log,
  );
  const [phaseMargin, gainCrossover] = nearest(
    crossings((value) => Complex.abs(value) > 1),
    ({ re, im }) => (180 / Math.PI) * Math.atan2(-im, -re),
    Number,
  );
  return { gainMargin, phaseCrossover, phaseMargin, gainCrossover };
}
