import { beforeAll, describe, expect, it } from 'vitest';
import { jsonShapes } from './command-line/json-outputs.js';
import { type Shape, shapeBreaks, shapeOf } from './command-line/json-shape.js';
import { readFixture } from './fixtures.js';

const released: Record<string, Shape> = JSON.parse(readFixture('json-output.json'));

describe('--json still prints every released key, with its type', () => {
  let today: Record<string, Shape | Error>;
  beforeAll(async () => {
    today = await jsonShapes(Object.keys(released));
  });

  it.for(Object.keys(released))('mor %s', (line) => {
    const shape = today[line];
    if (shape instanceof Error) throw shape;
    expect(shapeBreaks(released[line], shape)).toEqual([]);
  });
});

describe('the comparison of outputs', () => {
  const before = { order: 4, bound: null, tried: [{ error: 0.1 }, { error: null }] };
  const breaksAfter = (change: object) => shapeBreaks(shapeOf(before), shapeOf({ ...before, ...change }));

  it('passes new keys, and a value in place of null', () => {
    expect(breaksAfter({ extra: 1, bound: 2, tried: [{ error: 0.2, extra: 1 }] })).toEqual([]);
  });

  it('finds a key that is gone, or of another type', () => {
    expect(breaksAfter({ tried: [{ absolute: 0.1 }] })).toEqual(['.tried[].error is gone']);
    expect(breaksAfter({ order: null })).toEqual(['.order was number, but is null']);
  });
});
