import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { seededRandom } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import { exactFopid, firbt, type FopidDesign } from '../src/index.js';
import { createController, type LimitOptions } from '../src/runtime.js';
import { deviation, motorGains, run } from './support.js';

const noise = seededRandom(1).matrix(400, 1).data;
const varying = firbt({ ...motorGains, length: 1000, order: 8, timeVarying: true });

/** The motor's speed, when a set point out of reach for 20 s falls to one within reach. */
function recovery({ coefficients }: FopidDesign, options: LimitOptions, sign = 1): Float64Array {
  const { step } = createController(coefficients, options);
  const pole = Math.exp(-0.01 / 0.875);
  let speed = 0;
  return new Float64Array(6000)
    .map((_, k) => (speed = pole * speed + (1 - pole) * 135.132 * sign * step((k < 2000 ? 300 : 60) - speed)))
    .subarray(2000);
}

describe('createController', () => {
  it('imports nothing and stays under 3 kB gzipped', () => {
    const code = readFileSync(new URL('../dist/runtime.js', import.meta.url), 'utf8');
    expect(code).not.toMatch(/^import\b|\bimport\(|\brequire\(/m);
    expect(gzipSync(code).length).toBeLessThan(3000);
  });

  it('follows the exact controller', () => {
    expect(deviation(run(varying, noise), exactFopid(motorGains).simulate(noise))).toBeLessThan(2e-3);
  });

  it('resets, and continues from a state that went through JSON', () => {
    const [first, second] = [0, 1].map(() =>
      createController(JSON.parse(JSON.stringify(varying.coefficients))),
    );
    const outputs = noise.map(first.step);
    first.reset();
    expect(noise.map(first.step)).toEqual(outputs);
    first.setGains({ ki: 0.1 }, { bumpless: true });
    second.restore(JSON.parse(JSON.stringify(first.save())));
    expect(noise.map(second.step)).toEqual(noise.map(first.step));
    first.reset(0.4);
    expect(first.step(0)).toBe(0.4);
  });

  it('changes gains as if they had always held, or without a bump', () => {
    const gains = { kp: 0.01, ki: 0.05, kd: 0 };
    const [kept, jumping, smooth] = [0, 1, 2].map(() => createController(varying.coefficients));
    const ones = new Float64Array(101).fill(1);
    for (const { step } of [kept, jumping, smooth]) ones.subarray(1).forEach(step);
    jumping.setGains(gains);
    smooth.setGains(gains, { bumpless: true });
    expect(jumping.step(1)).toBeCloseTo(
      run(firbt({ ...motorGains, ...gains, length: 1000, order: 8 }), ones)[100],
      12,
    );
    expect(smooth.step(1)).toBeCloseTo(kept.step(1), 15);
    expect(smooth.step(1)).not.toBeCloseTo(kept.step(1), 5);
  });

  it.each([
    [0.8, false, 1],
    [0.8, true, -1],
    [1, false, -1],
    [1.2, false, 1],
    [1.2, true, 1],
  ])('leaves a limit at once for λ = %f (time-varying %s, sign %i)', (lambda, timeVarying, sign) => {
    const { kp, ki, kd } = motorGains;
    const design = firbt({
      ...motorGains,
      kp: sign * kp,
      ki: sign * ki,
      kd: sign * kd,
      lambda,
      length: 1000,
      order: 10,
      timeVarying,
    });
    const [guarded, wound] = [true, false].map((antiWindup) =>
      recovery(design, { limits: [-1, 1], antiWindup }, sign),
    );
    expect(wound[300]).toBeGreaterThan(130);
    expect(Math.abs(guarded[300] - 60)).toBeLessThan(10);
    expect(guarded.at(-1)).toBeCloseTo(60, 0);
  });

  it('only clamps with ki = 0, and stores no integral for a later ki', () => {
    const gains = { ...motorGains, ki: 0, length: 1000 };
    const errors = noise.map((value) => 100 * value);
    const clamped = run(firbt(gains), errors).map((value) => Math.min(Math.max(value, -1), 1));
    expect(run(firbt(gains), errors, { limits: [-1, 1] })).toEqual(clamped);

    const controller = createController(firbt({ ...gains, kd: 0, timeVarying: true }).coefficients, {
      limits: [-1, 1],
    });
    new Float64Array(1000).fill(500).forEach(controller.step);
    controller.setGains({ ki: 1 });
    expect(controller.step(0)).toBe(0);
  });

  it('refuses bad input and keeps its state', () => {
    const controller = createController(firbt({ ...motorGains, length: 100 }).coefficients);
    controller.step(1);
    const before = controller.save();
    expect(() => controller.step(NaN)).toThrow(/finite number, not NaN/);
    expect(() => controller.setGains({ kp: 1, ki: 1 })).toThrow(/timeVarying: true/);
    expect(() => controller.restore(createController(varying.coefficients).save())).toThrow(/order 11/);
    expect(controller.save()).toEqual(before);
    expect(() => createController(varying.coefficients, { limits: [1, -1] })).toThrow(/low < high/);
  });
});
