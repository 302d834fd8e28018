import { defineConfig } from 'tsdown';
import { root } from './workspace.js';

export default defineConfig({
  cwd: root,
  entry: { mor: 'packages/cli/bin/mor.js' },
  platform: 'node',
  fixedExtension: false,
  dts: false,
  deps: { alwaysBundle: [/./], onlyBundle: false },
  logLevel: 'error',
});
