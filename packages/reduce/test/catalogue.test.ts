import { butterworth } from '@mor/lti';
import { beforeAll, describe, expect, it } from 'vitest';
import { findMethods, methods, reduce, type ReduceOptions } from '../src/index.js';
import { guaranteeFor } from './catalogue/guarantees.js';
import { checkReport } from './catalogue/report.js';
import { requestsFor } from './catalogue/requests.js';
import { type Run, run } from './catalogue/run.js';
import { failure, randomModel } from './models.js';

/** Does the work for every item, and then fails with the names of all those that it failed for. */
function forAll<Item extends { name: string }>(items: readonly Item[], work: (item: Item) => unknown): void {
  const failures = items.flatMap((item) => {
    try {
      work(item);
      return [];
    } catch (error) {
      return [`${item.name}: ${(error as Error).message}`];
    }
  });
  expect(items.length, 'the requests that apply').toBeGreaterThan(0);
  expect(failures).toEqual([]);
}

describe.each(methods.map((method) => [method.name, method] as const))('the method %s', (_, method) => {
  const runs: Run[] = [];
  beforeAll(() => forAll(requestsFor(method), (request) => runs.push(run(request))));

  it('reports the truth about its results', () => forAll(runs, checkReport));

  it.each(method.guarantees)('keeps its guarantee: %s', (words) => {
    const guarantee = guaranteeFor(words);
    const covered = runs.filter((each) => guarantee.covers?.(each) ?? true);
    forAll(covered, guarantee.check);
    guarantee.checkCoverage?.(covered);
  });
});

describe('the catalogue', () => {
  it('is plain data, and no name means two methods for one kind of model', () => {
    expect(structuredClone(methods)).toEqual(methods);
    const names = methods.flatMap(({ name, aliases, models }) =>
      models.flatMap((kind) => [name, ...aliases].map((each) => `${kind} ${each.replaceAll('-', '')}`)),
    );
    expect(names.filter((each, i) => names.indexOf(each) !== i)).toEqual([]);
  });

  it('names library functions that exist', async () => {
    for (const { implementation } of methods.slice(1)) {
      const [module, functions] = implementation.split(': ');
      expect(Object.keys(await import(module))).toEqual(expect.arrayContaining(functions.split(', ')));
    }
  });

  it("answers to the papers' acronyms in any spelling", () => {
    expect(findMethods('FLHMOR').map(({ name }) => name)).toEqual(['flitia']);
    expect(findMethods('sreeramGhafoor')).toHaveLength(1);
  });

  it('says why a method does not apply', () => {
    const model = randomModel(1);
    const attempt = (options: ReduceOptions) => () => reduce(model, { order: 4, ...options });
    expect(attempt({ method: 'nonesuch' })).toThrow(
      failure('invalid-argument', /no method "nonesuch".*bt, spa/),
    );
    expect(attempt({ method: 'flbt' })).toThrow(failure('invalid-argument', /flbt needs a band/));
    expect(attempt({ method: 'frac-bt' })).toThrow(failure('unsupported', /reduces fractional models/));
    expect(attempt({ method: 'controller-bt' })).toThrow(failure('unsupported', /needs the plant/));
    expect(attempt({ method: 'bt', parameters: { alpha: 1 } })).toThrow(
      failure('invalid-argument', /one of technique/),
    );
    expect(attempt({ method: 'irka', parameters: { refit: 'no' } })).toThrow(
      failure('invalid-argument', /true or false/),
    );
  });

  it('warns of a focus that a method ignores, and withholds a bound that does not cover it', () => {
    const inputWeight = butterworth({ order: 2, cutoff: 1, channels: 2 });
    const result = reduce(randomModel(1), { method: 'bt', order: 4, inputWeight });
    expect(result.warnings).toEqual([expect.stringMatching(/no account of the weights/)]);
    expect(result.errorBound).toBeNull();
  });
});
