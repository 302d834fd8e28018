import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { root } from './pages.js';

it('the table of methods is that of the catalogue', () => {
  // With no reference data the script leaves out the page of the papers, which runs every case.
  const { status, stderr } = spawnSync(process.execPath, ['scripts/write-pages.js', '--check'], {
    cwd: root,
    env: { ...process.env, MOR_REFERENCE_DATA: '' },
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
});
