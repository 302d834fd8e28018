import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    // Built packages load natively: the module runner slows their inner loops.
    server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
    isolate: false,
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
