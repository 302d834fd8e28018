import { defineConfig } from 'vitest/config';

// These checks install from the registry, so they are no part of `npm test`.
export default defineConfig({
  test: { dir: import.meta.dirname, include: ['*.check.ts'], testTimeout: 600_000, hookTimeout: 300_000 },
});
