// What a release exported or wrote keeps working. Only a release changes the fixtures, and it only adds to them.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { decodeFile } from '../../packages/io/dist/index.js';
import { findMethods, loadModel, saveModel } from '../../packages/reduce/dist/index.js';
import { packagesFolder } from './entry-points.js';
import { fixturesFolder, readFixture } from './fixtures.js';

const released: { exports: Record<string, string>; methods: string } = JSON.parse(
  readFixture('exports.json'),
);

it.each(Object.entries(released.exports))('%s still exports every released name', async (entry, names) => {
  const exported = Object.keys(await import(join(packagesFolder, entry)));
  expect(exported).toEqual(expect.arrayContaining(names.split(' ')));
});

it('the catalogue still answers to every released name', () => {
  expect(released.methods.split(' ').filter((name) => findMethods(name).length === 0)).toEqual([]);
});

it.each(readdirSync(join(fixturesFolder, 'json-1')))('%s of JSON version 1 opens whole', async (file) => {
  const bytes = readFileSync(join(fixturesFolder, 'json-1', file));
  const { model, warnings } = loadModel(await decodeFile(bytes));
  expect([model.kind, warnings]).toEqual([basename(file, '.json'), []]);
  const numbersOf = (json: Uint8Array) => ({
    ...JSON.parse(new TextDecoder().decode(json)),
    version: undefined,
  });
  expect(numbersOf(saveModel(model, 'json'))).toEqual(numbersOf(bytes));
});
