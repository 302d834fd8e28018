// Models whose plain Schur form is wrong, each with its response by a route of its own.
import {
  Complex,
  DenseMatrix,
  sparseBlockMatrix,
  sparseCombination,
  sparseIdentity,
  SparseMatrix,
} from '@mor/linalg';

const [steel, density] = [175, 0.785];

/** A steel cantilever of length 1 in Hermite elements, with the damping `β K`, from the force at its tip to the deflection there. */
export function cantilever(elements: number, beta: number, bending = steel) {
  const [h, n] = [1 / elements, 2 * elements];
  const assemble = (factor: number, element: number[]): SparseMatrix => {
    const [rowIndices, columnIndices, values]: number[][] = [[], [], []];
    for (let first = -2; first < n - 2; first += 2) {
      element.forEach((entry, k) => {
        const [i, j] = [k >> 2, k & 3];
        if (first + Math.min(i, j) < 0) return;
        rowIndices.push(first + i);
        columnIndices.push(first + j);
        values.push(factor * h ** ((i % 2) + (j % 2)) * entry);
      });
    }
    return SparseMatrix.fromTriplets(n, n, { rowIndices, columnIndices, values });
  };
  const K = assemble(-bending / h ** 3, [12, 6, -12, 6, 6, 4, -6, 2, -12, -6, 12, -6, 6, 2, -6, 4]);
  const M = assemble(
    (density * h) / 420,
    [156, 22, 54, -13, 22, 4, 13, -3, 54, 13, 156, -22, -13, -3, -22, 4],
  );
  const I = sparseIdentity(n);
  return {
    A: sparseBlockMatrix([
      [null, I],
      [K, sparseCombination(beta, K, 0, K)],
    ]),
    E: sparseBlockMatrix([
      [I, null],
      [null, M],
    ]),
    B: DenseMatrix.generate(2 * n, 1, (i) => Number(i === 2 * n - 2)),
    C: DenseMatrix.generate(1, 2 * n, (_, j) => Number(j === n - 2)),
  };
}

/** The natural frequencies of the continuous beam, from the roots of `cos x cosh x = −1`. */
export const beamFrequencies: number[] = Array.from({ length: 300 }, (_, k) => {
  let x = (k + 0.5) * Math.PI;
  for (let step = 0; step < 60; step++) x = (k + 0.5) * Math.PI + (-1) ** k * Math.asin(1 / Math.cosh(x));
  return x * x * Math.sqrt(steel / density);
});

/** The response of that beam, as the sum of its modes. Each has the tip deflection 2 at unit mass per length. */
export function beamResponse(beta: number, frequency: number): Complex {
  return beamFrequencies
    .map((w) =>
      Complex.divide(Complex.of(4 / density), Complex.of(w * w - frequency ** 2, beta * w * w * frequency)),
    )
    .reduce(Complex.add);
}

/** The direct form of an eighth-order Butterworth filter with its cutoff at 1% of the Nyquist frequency. */
export const narrowFilter = {
  A: [
    [
      7.838967981032241, -26.885713620195883, 52.69528124027719, -64.55460591611886, 50.61600367669256,
      -24.805811247040097, 6.947134780895171, -0.8512568955432028,
    ],
    ...Array.from({ length: 7 }, (_, i) => Array.from({ length: 8 }, (_, j) => Number(i === j))),
  ],
  B: Array.from({ length: 8 }, (_, i) => [Number(i === 0)]),
  C: [
    [
      5.420033730975452e-14, 3.813044998725503e-15, 3.7195105857002397e-13, 1.8633928453188566e-14,
      3.6483585097304846e-13, 1.0930390669946172e-14, 5.114851850884823e-14, 5.089931644355186e-16,
    ],
  ],
  D: [[3.4219614165936484e-15]],
  sampleTime: 0.001,
};

/** Its response at a frequency in rad/s, by Horner's rule in fixed point with 200 bits. */
export function narrowFilterResponse(frequency: number): Complex {
  const fixed = (x: number): bigint => BigInt(Math.round(x * 2 ** 200));
  const [x, y] = [Math.cos, Math.sin].map((part) => fixed(part(frequency * narrowFilter.sampleTime)));
  const valueOf = (coefficients: number[]): Complex => {
    let [re, im] = [0n, 0n];
    for (const c of coefficients)
      [re, im] = [((re * x - im * y) >> 200n) + fixed(c), (re * y + im * x) >> 200n];
    return Complex.of(Number(re) / 2 ** 200, Number(im) / 2 ** 200);
  };
  const ratio = Complex.divide(
    valueOf(narrowFilter.C[0]),
    valueOf([1, ...narrowFilter.A[0].map((entry) => -entry)]),
  );
  return Complex.add(ratio, Complex.of(narrowFilter.D[0][0]));
}

/** Decoupled modes at 1, 2, ... rad/s with 2% damping, of which the one at `flutter` rad/s grows. */
export function modes(count: number, flutter: number) {
  const entries = Array.from({ length: count }, (_, k) => {
    const w = k + 1;
    return [
      [2 * k, 2 * k + 1, 1],
      [2 * k + 1, 2 * k, -w * w],
      [2 * k + 1, 2 * k + 1, (w === flutter ? 0.004 : -0.04) * w],
    ];
  }).flat();
  const [rowIndices, columnIndices, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  return {
    A: SparseMatrix.fromTriplets(2 * count, 2 * count, { rowIndices, columnIndices, values }),
    B: DenseMatrix.generate(2 * count, 1, (i) => (i % 2) * Math.sin(0.35 * (i + 1))),
    C: DenseMatrix.generate(1, 2 * count, (_, j) => (1 - (j % 2)) * Math.sin(0.95 * (j + 2))),
  };
}
