import {
  approximateProducts,
  bilinearError,
  bilinearGradient,
  bilinearIrka,
  type BilinearModel,
  bilinearModel,
  bilinearNorm,
  type BilinearOptions,
  bilinearRefit,
  bilinearTruncation,
  type Products,
  volterraRadius,
} from '@mor/h2opt/bilinear';
import { bandMatrix } from '@mor/h2opt/quadratic';
import { type DenseMatrix, expm, frobeniusNorm, hstack, scale, subtract } from '@mor/linalg';
import type { Adapter, Method, Outputs } from '../adapter.js';
import { budgetOf, gradientNorms, limitOf, verdictsOf } from '../extended-cases.js';
import type { Input } from '../input.js';
import { matricesOf } from '../systems.js';

const modelOf = (input: Input): BilinearModel =>
  bilinearModel({ ...matricesOf(input), N: input.matrices('N') });

/** The options in which a case is measured, and those with no band or window. */
function scopesOf(input: Input): Record<'limited' | 'plain', BilinearOptions> {
  const plain = { volterraTerms: input.optional('volterraTerms', input.number) };
  return { plain, limited: { ...plain, ...limitOf(input) } };
}

function startOf(system: BilinearModel, input: Input): BilinearModel {
  const order = input.number('order');
  if (input.kind('start') === 'object') return modelOf(input.object('start'));
  const scope = input.lookup('start', { BT: 'plain', TLBT: 'limited', FLBT: 'limited' });
  return bilinearTruncation(system, { ...scopesOf(input)[scope], order }).model;
}

function report(
  system: BilinearModel,
  result: Parameters<typeof verdictsOf>[0] & { model: BilinearModel },
  input: Input,
): Outputs {
  const { limited } = scopesOf(input);
  return {
    ...verdictsOf(result),
    error: () => bilinearError(system, result.model, limited).absolute,
    norm: () => bilinearNorm(system, limited),
    reducedNorm: () => bilinearNorm(result.model, limited),
  };
}

const truncation =
  (scope: 'plain' | 'limited'): Method =>
  (input) => {
    const system = modelOf(input);
    return report(
      system,
      bilinearTruncation(system, { ...scopesOf(input)[scope], order: input.number('order') }),
      input,
    );
  };

const iteration =
  (scope: 'plain' | 'limited', refit: boolean = false): Method =>
  (input) => {
    const [system, options] = [modelOf(input), scopesOf(input)[scope]];
    const run = { ...options, ...budgetOf(input), start: startOf(system, input) };
    const firstSweep = (): number => {
      const { model } = bilinearRefit(system, bilinearIrka(system, run).model, {
        ...options,
        maxIterations: 1,
      });
      return bilinearError(system, model, options).absolute;
    };
    return {
      ...report(system, bilinearIrka(system, { ...run, refit }), input),
      errorAfterFirstSweep: firstSweep,
    };
  };

function productErrors(
  name: string,
  { B, C, N }: BilinearModel,
  f: DenseMatrix,
  products: Products,
): Record<string, number> {
  const error = (got: DenseMatrix, exact: DenseMatrix): number =>
    frobeniusNorm(subtract(got, exact)) / frobeniusNorm(exact);
  return {
    [`${name}B`]: error(products.B, f.mmul(B)),
    [`${name}C`]: error(products.C, C.mmul(f)),
    [`${name}N`]: error(hstack(...products.N), f.mmul(hstack(...N))),
  };
}

export const adapter: Adapter = {
  methods: {
    BT: truncation('plain'),
    TLBT: truncation('limited'),
    FLBT: truncation('limited'),
    HOMORA: iteration('plain'),
    TLHMORA: iteration('limited'),
    FLHMORA: iteration('limited'),
    TLPHMORA: iteration('limited', true),
    FLPHMORA: iteration('limited', true),
    norm(input) {
      const [system, { limited }] = [modelOf(input), scopesOf(input)];
      const spectralRadius = volterraRadius(system, limited);
      return { spectralRadius, exists: spectralRadius < 1, norm: () => bilinearNorm(system, limited) };
    },
    gradient(input) {
      const [system, model, limit] = [modelOf(input), modelOf(input.object('reduced')), limitOf(input)];
      return {
        errorSquared: bilinearError(system, model, limit).absolute ** 2,
        ...gradientNorms({ ...bilinearGradient(system, model, limit) }),
      };
    },
    approximateProducts(input) {
      const [system, time, band] = [
        modelOf(input),
        input.number('time'),
        input.interval('frequencyInterval'),
      ];
      const options = { ...scopesOf(input).plain, ...budgetOf(input), start: startOf(system, input) };
      const relativeErrors = {
        ...productErrors(
          'exp',
          system,
          expm(scale(system.A, time)),
          approximateProducts(system, { ...options, time }),
        ),
        ...productErrors(
          'log',
          system,
          bandMatrix(system.A, { band }),
          approximateProducts(system, { ...options, band }),
        ),
      };
      return { relativeErrors };
    },
  },
};
