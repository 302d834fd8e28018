// Records what a release offers in test/released/fixtures, once it has passed the tests of the release before.
import { join } from 'node:path';
import { createVitest } from 'vitest/node';
import { root, run, setUp } from './workspace.js';

setUp();
run('vitest', ['run', 'test/released']);

// The recorder shares its code with those tests, so Vitest loads it.
const vitest = await createVitest('test', { root, watch: false });
try {
  const { recordRelease } = await vitest.import(join(root, 'test', 'released', 'record.ts'));
  await recordRelease();
} finally {
  await vitest.close();
}
