// A program that was written against the released declarations still compiles.
import { expect, it } from 'vitest';
import { publicEntryPoints } from './entry-points.js';
import { readFixture } from './fixtures.js';
import { typeBreaks } from './types/breaks.js';

it("today's declarations serve every program that the released ones did", () => {
  const { errors, byEntry } = typeBreaks(readFixture('declarations.txt'), publicEntryPoints());
  const breaks = Object.entries(byEntry).flatMap(([entry, faults]) =>
    faults.map((fault) => `${entry}: ${fault}`),
  );
  expect(Object.keys(byEntry)).toContain('@mor/reduce');
  expect([...errors, ...breaks]).toEqual([]);
});
