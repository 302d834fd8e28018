import { expect, it } from 'vitest';
import { flagForms } from './command-line/flags.js';
import { readFixture } from './fixtures.js';

const released: Record<string, string[]> = JSON.parse(readFixture('flags.json'));

it.each(Object.entries(released))('%s still has every released flag', async (command, forms) => {
  const today = await flagForms(command.split(' ').slice(1));
  expect(forms.filter((form) => !today.includes(form))).toEqual([]);
});
