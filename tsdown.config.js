import { readFileSync } from 'node:fs';
import { defineConfig } from 'tsdown';

// One configuration for every package: the entry points are those that its manifest exports.
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entry = Object.values(manifest.exports).map((target) =>
  target.default.replace('./dist/', 'src/').replace(/\.js$/, '.ts'),
);

export default defineConfig({
  cwd: process.cwd(),
  entry,
  root: 'src',
  platform: 'neutral',
  target: 'es2022',
  dts: true,
  deps: { neverBundle: [/^node:/] },
  logLevel: 'warn',
});
