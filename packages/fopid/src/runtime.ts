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

// A step makes one pass over one array, in which each state has a record of these fields. Each _HELD field
// replaces the one before it at a limit, and is zero for an integrating state.
// prettier-ignore
const X = 0, CARRY = 1, WEIGHT = 2, DELTA = 3, DELTA_HELD = 4, INPUT = 5, INPUT_HELD = 6, TREND = 7, RECORD = 8;
// The numbers of the whole controller follow the records. In a typed array, storing them allocates nothing.
// prettier-ignore
const OFFSET = 0, LAST_ERROR = 1, STORED = 2, DIRECT = 3, DIRECTION = 4, LOW = 5, HIGH = 6, OUTPUT = 7;

/** One step, from LAST_ERROR to OUTPUT. */
function advance(t: Float64Array, links: Int32Array, couplings: Float64Array): void {
  const end = (t.length - RECORD) | 0;
  const error = t[end + LAST_ERROR];
  const wanted = t[end + STORED] + t[end + DIRECT] * error;
  const output = wanted < t[end + LOW] ? t[end + LOW] : wanted > t[end + HIGH] ? t[end + HIGH] : wanted;

  // The error and the states' own motion are each withheld if they would deepen the saturation.
  let delta = DELTA;
  let input = INPUT;
  if (output !== wanted) {
    let drift = 0;
    for (let at = 0; at < end; at += RECORD) drift += t[at + TREND] * t[at + DELTA] * t[at + X];
    for (let k = 0; k < links.length; k += 2)
      drift += t[links[k] + TREND] * couplings[k] * t[links[k + 1] + X];
    if (drift * (wanted - output) > 0) delta = DELTA_HELD;
    if (t[end + DIRECTION] * error * (wanted - output) > 0) input = INPUT_HELD;
  }
  for (let k = 0; k < links.length; k += 2)
    t[links[k] + CARRY] += couplings[k + delta - DELTA] * t[links[k + 1] + X];
  let stored = t[end + OFFSET];
  for (let at = 0; at < end; at += RECORD) {
    const x = t[at + X];
    const change = t[at + delta] * x + t[at + input] * error + t[at + CARRY];
    const next = x + change;
    t[at + CARRY] = change - (next - x);
    t[at + X] = next;
    stored += t[at + WEIGHT] * next;
  }
  t[end + STORED] = stored;
  t[end + OUTPUT] = output;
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

  const rows = terms.flatMap(({ gain, blocks }) =>
    blocks.flatMap((block) => block.delta.map((_, i) => ({ gain, block, i }))),
  );
  const end = RECORD * rows.length;
  const table = new Float64Array(end + RECORD);
  table.set([low, high], end + LOW);
  // The entries of delta off the diagonal: their two records, and their values free and held.
  const [places, values]: number[][] = [[], []];
  rows.forEach(({ block: { delta, input, integrating }, i }, row) => {
    const both = (value: number): number[] => [value, antiWindup && integrating ? 0 : value];
    table.set([...both(delta[i][i]), ...both(input[i])], RECORD * row + DELTA);
    delta[i].forEach((entry, j) => {
      if (j === i || entry === 0) return;
      places.push(RECORD * row, RECORD * (row - i + j));
      values.push(...both(entry));
    });
  });
  const [links, couplings] = [Int32Array.from(places), Float64Array.from(values)];
  const saved = [
    ...rows.flatMap((_, row) => [RECORD * row + X, RECORD * row + CARRY]),
    end + OFFSET,
    end + LAST_ERROR,
  ];
  let gains = coefficients.gains;

  /** Sums the states' share of the output. Returns the output if the last error came again. */
  function settle(): number {
    table[end + STORED] = rows.reduce(
      (sum, _, row) => sum + table[RECORD * row + WEIGHT] * table[RECORD * row + X],
      table[end + OFFSET],
    );
    return table[end + STORED] + table[end + DIRECT] * table[end + LAST_ERROR];
  }

  function setGains(changes: Partial<Gains>, { bumpless = false } = {}): void {
    const { kp = gains.kp, ki = gains.ki, kd = gains.kd } = changes;
    const next = { kp, ki, kd };
    check([kp, ki, kd].every(Number.isFinite), `The gains must be finite numbers, not ${kp}, ${ki}, ${kd}.`);
    for (const name of ['ki', 'kd'] as const) {
      const free = next[name] === gains[name] || terms.some(({ gain }) => gain === name);
      check(free, `${name} is built into this controller. Design it with timeVarying: true.`);
    }
    const before = settle();
    const direction = (ki || kp) < 0 ? -1 : 1;
    gains = next;
    table[end + DIRECT] = terms.reduce(
      (sum, { gain, feedthrough }) => sum + (gain ? next[gain] : 1) * feedthrough,
      kp,
    );
    table[end + DIRECTION] = direction;
    rows.forEach(({ gain, block, i }, row) => {
      table[RECORD * row + WEIGHT] = (gain ? next[gain] : 1) * block.output[i];
      table[RECORD * row + TREND] = block.integrating ? (gain ? direction : 1) * block.output[i] : 0;
    });
    if (bumpless) {
      const jump = settle() - before;
      table[end + OFFSET] -= jump;
    }
    settle();
  }

  // Small enough to be inlined into its caller, so that not even the argument and the result are boxed.
  function step(error: number): number {
    if (!Number.isFinite(error)) check(false, `The error must be a finite number, not ${error}.`);
    table[end + LAST_ERROR] = error;
    advance(table, links, couplings);
    return table[end + OUTPUT];
  }

  setGains({});
  return {
    step,
    setGains,
    reset(output = 0) {
      check(Number.isFinite(output), `The output must be a finite number, not ${output}.`);
      for (const at of saved) table[at] = 0;
      table[end + OFFSET] = table[end + STORED] = output;
    },
    save: () => ({ gains: { ...gains }, memory: saved.map((at) => table[at]) }),
    restore(state) {
      const fits = state?.memory?.length === saved.length && state.memory.every(Number.isFinite);
      check(fits, `This is not a saved state of a controller of order ${rows.length}.`);
      setGains(state.gains);
      saved.forEach((at, i) => (table[at] = state.memory[i]));
      settle();
    },
  };
}
