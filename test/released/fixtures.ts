import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const fixturesFolder = join(import.meta.dirname, 'fixtures');

/** The text of a fixture. */
export function readFixture(name: string): string {
  return readFileSync(join(fixturesFolder, name), 'utf8');
}
