// The right values are sums over the modes of the beam, which NumPy found from its flexibility matrix in closed form.
import { DenseMatrix, identity, scale } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import { bilinearError, bilinearModel, bilinearSystemNorm } from '../src/bilinear.js';
import { quadraticError, quadraticModel, quadraticSystemNorm } from '../src/quadratic.js';
import { cantilever, DAMPING } from './cantilever.js';

describe('a stiff beam', () => {
  const { A, B, E, strain } = cantilever(64);
  const beam = quadraticModel({ A, B, E, M: [strain] });
  const NORM = 30.30285796204917;

  it('has the norm of its strain energy', () => {
    const { value, exact } = quadraticSystemNorm(beam);
    expect(value / NORM).toBeCloseTo(1, 9);
    expect(exact).toBe(true);
  });

  it('differs from its first mode by the energy of the others', () => {
    const [k, b] = [688.9852202773649, 2.257330594242363];
    const mode = quadraticModel({
      A: [
        [0, 1],
        [-k, -DAMPING * k],
      ],
      B: [[0], [b]],
      M: [DenseMatrix.diag([k, 0])],
    });
    const { absolute, exact } = quadraticError(beam, mode);
    expect(absolute / 0.7780818491003618).toBeCloseTo(1, 8);
    expect(exact).toBe(true);
  });

  it('says how far its norm can be trusted, at a size that takes the sparse path', () => {
    const { A, B, E, strain } = cantilever(128);
    const truth = 30.30285793212573;
    const {
      value,
      exact,
      uncertainty = 1e-6 * truth,
    } = quadraticSystemNorm(quadraticModel({ A, B, E, M: [strain] }));
    expect(Math.abs(value - truth)).toBeLessThan(exact ? 1e-6 * truth : uncertainty);
    expect(uncertainty).toBeLessThan(1e-5 * truth);
  });

  it('has, with N a multiple of E, the norm of the linear model with shifted poles', () => {
    const { A, B, C, E } = cantilever(32);
    const { value, exact } = bilinearSystemNorm(bilinearModel({ A, B, C, E, N: [scale(E, 0.25)] }));
    expect(value / 0.9339743891061607).toBeCloseTo(1, 9);
    expect(exact).toBe(true);
  });
});

describe('the companion form of 1 / (s² + s/64 + 1)⁵', () => {
  // The coefficients have no rounding error. The integral is mpmath's. The best Schur form is good to 3e-9.
  const SQUARED_NORM = 2463765228456969.0;
  let coefficients = [1];
  for (let k = 0; k < 5; k++)
    coefficients = [...coefficients, 0, 0].map((c, i, all) => c + (all[i - 1] ?? 0) / 64 + (all[i - 2] ?? 0));
  const A = DenseMatrix.generate(10, 10, (i, j) => (i === 0 ? -coefficients[j + 1] : Number(i === j + 1)));
  const [B, C] = [identity(10, 1), DenseMatrix.generate(1, 10, (_, j) => Number(j === 9))];

  it('has the norm of its squared output', () => {
    const { value, exact } = quadraticSystemNorm(quadraticModel({ A, B, M: [C.transpose().mmul(C)] }));
    expect(value / SQUARED_NORM).toBeCloseTo(1, 8);
    expect(exact).toBe(true);
  });

  it('has its norm as a bilinear model, and does not call an error of rounding size exact', () => {
    const model = bilinearModel({ A, B, C, N: [scale(A, 0)] });
    expect(bilinearSystemNorm(model).value ** 2 / SQUARED_NORM).toBeCloseTo(1, 8);
    const error = bilinearError(model, { ...model, C: scale(C, 1 + Number.EPSILON) });
    expect(error).toMatchObject({ exact: false, uncertainty: expect.any(Number) });
  });
});
