import { fractionalStateSpace } from '@mor/fractional';
import { bilinearModel } from '@mor/h2opt/bilinear';
import { quadraticModel } from '@mor/h2opt/quadratic';
import { DenseMatrix, identity, MorError, scale } from '@mor/linalg';
import { heat2d, massSpringDamper, penzlModel, rlcLadder, standardForm } from '@mor/lti';
import { requireWholeNumber } from '@mor/lti/internal';
import { imageKernel, type Model } from './model.js';

/** A model that is generated from its definition. */
export interface ExampleInfo {
  readonly name: string;
  readonly title: string;
  /** What its size counts. */
  readonly unit: string;
  readonly defaultSize: number;
  readonly largestSize: number;
}

interface Example extends ExampleInfo {
  readonly aliases?: readonly string[];
  build(size: number): Model;
}

const firstUnit = (n: number): DenseMatrix => identity(n, 1);
/** Second differences along a rod with one cold and one insulated end. */
const rod = (n: number): DenseMatrix =>
  DenseMatrix.generate(n, n, (i, j) => (i === j ? (i === n - 1 ? -1 : -2) : Number(Math.abs(i - j) === 1)));
const mean = (n: number): DenseMatrix => DenseMatrix.generate(1, n, () => 1 / n);

function gaussian(size: number): Model {
  const weight = (k: number): number => Math.exp(-18 * ((k - (size - 1) / 2) / size) ** 2);
  const kernel = DenseMatrix.generate(size, size, (i, j) => weight(i) * weight(j));
  return imageKernel(scale(kernel, 1 / kernel.sum()));
}

const all: readonly Example[] = [
  {
    name: 'penzl',
    aliases: ['fom'],
    title: "Penzl's model: three resonances above a row of real poles",
    unit: 'real poles',
    defaultSize: 1000,
    largestSize: 1e6,
    build: (realPoles) => penzlModel({ realPoles }),
  },
  {
    name: 'mass-spring',
    aliases: ['mass-spring-damper', 'chain', 'msd'],
    title: 'A chain of masses, springs and dampers',
    unit: 'masses',
    defaultSize: 50,
    largestSize: 1e6,
    build: (masses) => massSpringDamper({ masses }),
  },
  {
    name: 'rlc-ladder',
    aliases: ['rlc', 'ladder'],
    title: 'The impedance of a lossy LC ladder; passive',
    unit: 'sections',
    defaultSize: 50,
    largestSize: 1e6,
    build: (sections) => rlcLadder({ sections }),
  },
  {
    name: 'heat',
    aliases: ['heat2d', 'heat-2d'],
    title: 'Heat conduction on a square',
    unit: 'points along a side',
    defaultSize: 30,
    largestSize: 1500,
    build: (gridSize) => heat2d({ gridSize }),
  },
  {
    name: 'fractional-rod',
    title: 'Anomalous diffusion along a rod; fractional, of order 0.7',
    unit: 'cells',
    defaultSize: 20,
    largestSize: 500,
    build: (n) =>
      fractionalStateSpace({
        A: scale(rod(n), 0.3),
        B: scale(firstUnit(n), 0.3),
        C: mean(n),
        alpha: 0.7,
        sampleTime: 1,
      }),
  },
  {
    name: 'bilinear-rod',
    title: 'A rod whose input is the heat transfer at one end; bilinear',
    unit: 'cells',
    defaultSize: 40,
    largestSize: 500,
    build: (n) =>
      bilinearModel({
        A: rod(n),
        N: [new DenseMatrix(n, n).set(0, 0, -0.5)],
        B: scale(firstUnit(n), 0.5),
        C: mean(n),
      }),
  },
  {
    name: 'chain-energy',
    title: 'The mean square of the states of the chain; a quadratic output',
    unit: 'masses',
    defaultSize: 25,
    largestSize: 1000,
    build(masses) {
      const { A, B, states } = standardForm(massSpringDamper({ masses }));
      return quadraticModel({ A, B, M: [scale(identity(states), 1 / states)] });
    },
  },
  {
    name: 'gaussian',
    title: 'A Gaussian blur; an image kernel',
    unit: 'pixels along a side',
    defaultSize: 63,
    largestSize: 501,
    build: gaussian,
  },
];

/** The models that {@link exampleModel} generates. */
export const examples: readonly ExampleInfo[] = all.map(
  ({ name, title, unit, defaultSize, largestSize }) => ({ name, title, unit, defaultSize, largestSize }),
);

/** An example model by name, at its default size or another. */
export function exampleModel(name: string, size?: number): Model {
  const example = all.find((known) => [known.name, ...(known.aliases ?? [])].includes(name.toLowerCase()));
  if (!example)
    throw new MorError(
      'invalid-argument',
      `There is no example "${name}". The examples are ${all.map((known) => known.name).join(', ')}.`,
    );
  const { unit, defaultSize, largestSize } = example;
  requireWholeNumber(size ?? defaultSize, `The number of ${unit}`);
  if ((size ?? defaultSize) <= largestSize) return example.build(size ?? defaultSize);
  throw new MorError(
    'too-large',
    `The example ${example.name} can have at most ${largestSize} ${unit}, not ${size}.`,
  );
}
