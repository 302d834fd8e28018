// Imports nothing, so that it can be deployed on its own with a controller's coefficients as JSON.

/** The gains of `u = kp e + ki q^(−λ) e + kd q^μ e`. */
export interface Gains {
  readonly kp: number;
  readonly ki: number;
  readonly kd: number;
}

/** States that move together: `x ← x + delta x + input e`, adding `output · x` to the result. */
export interface ModalBlock {
  /** A − I, by rows. A pole near 1 would lose its digits; its distance from 1 does not. */
  readonly delta: readonly (readonly number[])[];
  readonly input: readonly number[];
  readonly output: readonly number[];
  /** Whether the block stores integral action, which anti-windup holds. */
  readonly integrating: boolean;
}

/** A filter on the error, in modal delta form. */
export interface ControllerTerm {
  /** The gain that multiplies its output, or `null` if ki and kd are built in. */
  readonly gain: 'ki' | 'kd' | null;
  readonly feedthrough: number;
  readonly blocks: readonly ModalBlock[];
}

/** All that a running controller needs, as plain data: `u = kp e` plus the terms. */
export interface ControllerCoefficients {
  readonly gains: Gains;
  readonly terms: readonly ControllerTerm[];
}

/** What happens at the ends of the actuator's range. */
export interface LimitOptions {
  /** The least and the greatest output. Either may be infinite. */
  readonly limits?: readonly [low: number, high: number];
  /** At a limit, let the integral action move only away from it. Derivative action runs on. Default: true. */
  readonly antiWindup?: boolean;
}

/** A snapshot of a running controller, as plain data. */
export interface ControllerState {
  readonly gains: Gains;
  readonly memory: readonly number[];
}

/** A running controller. */
export interface Controller {
  /** The output for the next error sample. Allocates nothing. Throws on NaN or an infinity, with the state intact. */
  step(error: number): number;
  /** Forgets the history. A zero error then gives `output` (default 0), for a smooth takeover from manual control. */
  reset(output?: number): void;
  /**
   * Changes gains between samples; ki and kd only in a controller designed for it. A new ki rescales the
   * whole stored integral, so the output jumps, unless `bumpless` cancels the jump with a constant offset.
   */
  setGains(gains: Partial<Gains>, options?: { readonly bumpless?: boolean }): void;
  save(): ControllerState;
  /** Continues exactly where `save` was called, on this or another controller with the same coefficients. */
  restore(state: ControllerState): void;
}

function check(condition: boolean, message: string): void {
  if (!condition) throw Object.assign(new RangeError(message), { code: 'invalid-argument' });
}

/** A controller at rest, from the `coefficients` of a design. */
export function createController(
  coefficients: ControllerCoefficients,
  options: LimitOptions = {},
): Controller {
  const { limits: [low, high] = [-Infinity, Infinity], antiWindup = true } = options;
  check(low < high, `The limits [${low}, ${high}] need low < high.`);
  check(Array.isArray(coefficients?.terms), 'Pass the `coefficients` of a design.');
  const { terms } = coefficients;

  // One row for each state; delta is stored as the rows' entries, each with its column.
  const rows = terms.flatMap(({ gain, blocks }) =>
    blocks.flatMap((block) => block.delta.map((_, i) => ({ gain, block, i }))),
  );
  const n = rows.length;
  const entries = Float64Array.from(rows.flatMap(({ block, i }) => block.delta[i]));
  const columns = Int32Array.from(
    rows.flatMap(({ block, i }, row) => block.input.map((_, j) => row - i + j)),
  );
  let count = 0;
  const rowEnds = Int32Array.from(rows, ({ block }) => (count += block.input.length));
  const input = Float64Array.from(rows, ({ block, i }) => block.input[i]);
  const held = Uint8Array.from(rows, ({ block }) => Number(block.integrating));

  // Numbers that change live in typed arrays, where storing them allocates nothing.
  // memory: the states, what rounding dropped from each, the offset and the last error.
  const memory = new Float64Array(2 * n + 2);
  const [OFFSET, LAST_ERROR] = [2 * n, 2 * n + 1];
  const motion = new Float64Array(n);
  // The last entries belong to the error: its feedthrough, and the sign of its integral action.
  const weights = new Float64Array(n + 1);
  const trends = new Float64Array(n + 1);
  let gains = coefficients.gains;

  function output(error: number): number {
    let sum = memory[OFFSET] + weights[n] * error;
    for (let i = 0; i < n; i++) sum += weights[i] * memory[i];
    return sum;
  }

  function setGains(changes: Partial<Gains>, { bumpless = false } = {}): void {
    const { kp = gains.kp, ki = gains.ki, kd = gains.kd } = changes;
    const next = { kp, ki, kd };
    check([kp, ki, kd].every(Number.isFinite), `The gains must be finite numbers, not ${kp}, ${ki}, ${kd}.`);
    for (const name of ['ki', 'kd'] as const) {
      const free = next[name] === gains[name] || terms.some(({ gain }) => gain === name);
      check(free, `${name} is built into this controller. Design it with timeVarying: true.`);
    }
    const before = output(memory[LAST_ERROR]);
    gains = next;
    weights[n] = terms.reduce(
      (sum, { gain, feedthrough }) => sum + (gain ? next[gain] : 1) * feedthrough,
      kp,
    );
    trends[n] = (ki || kp) < 0 ? -1 : 1;
    rows.forEach(({ gain, block, i }, row) => {
      weights[row] = (gain ? next[gain] : 1) * block.output[i];
      trends[row] = held[row] * (gain ? trends[n] : 1) * block.output[i];
    });
    if (bumpless) memory[OFFSET] += before - output(memory[LAST_ERROR]);
  }

  function step(error: number): number {
    if (!Number.isFinite(error)) check(false, `The error must be a finite number, not ${error}.`);
    let wanted = memory[OFFSET] + weights[n] * error;
    for (let i = 0, at = 0; i < n; i++) {
      let sum = 0;
      for (const end = rowEnds[i]; at < end; at++) sum += entries[at] * memory[columns[at]];
      motion[i] = sum;
      wanted += weights[i] * memory[i];
    }
    const limited = wanted < low ? low : wanted > high ? high : wanted;

    // The error and the states' own motion are each withheld if they would deepen the saturation.
    let admitted = error;
    if (antiWindup && limited !== wanted) {
      let drift = 0;
      for (let i = 0; i < n; i++) drift += trends[i] * motion[i];
      if (drift * (wanted - limited) > 0) for (let i = 0; i < n; i++) if (held[i]) motion[i] = 0;
      if (trends[n] * error * (wanted - limited) > 0) admitted = 0;
    }
    for (let i = 0; i < n; i++) {
      const change = motion[i] + input[i] * (held[i] ? admitted : error) + memory[n + i];
      const next = memory[i] + change;
      memory[n + i] = change - (next - memory[i]);
      memory[i] = next;
    }
    memory[LAST_ERROR] = error;
    return limited;
  }

  setGains({});
  return {
    step,
    setGains,
    reset(value = 0) {
      check(Number.isFinite(value), `The output must be a finite number, not ${value}.`);
      memory.fill(0)[OFFSET] = value;
    },
    save: () => ({ gains: { ...gains }, memory: [...memory] }),
    restore(state) {
      const fits = state?.memory?.length === memory.length && state.memory.every(Number.isFinite);
      check(fits, `This is not a saved state of a controller of order ${n}.`);
      setGains(state.gains);
      memory.set(state.memory);
    },
  };
}
