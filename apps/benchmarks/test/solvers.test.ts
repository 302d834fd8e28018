import { join } from 'node:path';
import { balancedAnalysis } from '@mor/balanced';
import { readModel } from '@mor/io/node';
import { modelError } from '@mor/lti';
import { expect, test } from 'vitest';

const data = process.env.MOR_REFERENCE_DATA;

test.skipIf(!data)('the sparse and the dense solver agree on the steel profile', async () => {
  const system = await readModel(join(data ?? '', 'models/rail_1357.mat'));
  const [sparse, dense] = (['sparse', 'dense'] as const).map((solver) =>
    balancedAnalysis(system, { solver }).reduce({ order: 40 }),
  );
  const [largest] = dense.singularValues;
  for (let i = 0; i < 100; i++)
    expect(Math.abs(sparse.singularValues[i] - dense.singularValues[i])).toBeLessThan(1e-10 * largest);
  expect(modelError(dense.model, sparse.model).relative).toBeLessThan(1e-9);
});
