import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** Files that are short but run long. Without timings, vitest starts the largest files first. */
const LONG = /\/(fixtures|catalogue|auto|reference-models)\.test\.ts$/;

/** Starts the long files first, so that no worker is left alone with one of them at the end. */
class LongFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(LONG.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    // Built packages load natively: the module runner slows their inner loops.
    server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
    isolate: false,
    sequence: { sequencer: LongFirst },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
