import { SparseMatrix } from '@mor/linalg';
import { requireStateSpace, type StateSpace } from './state-space.js';

interface Store {
  fingerprint: string;
  /** Whether a result is being computed, so that the fingerprint has just been checked. */
  busy: boolean;
  readonly results: Map<string, unknown>;
}

const stores = new WeakMap<StateSpace, Store>();

/**
 * The same model, remembering its Schur form, Gramians and sparse analysis from one call to the next. Pass it to
 * several methods and norms, and the costly steps are taken once. If an entry of the model changes, everything is
 * computed afresh. The memory is held until the returned model is dropped.
 */
export function reusable<System extends StateSpace>(system: System): System {
  requireStateSpace(system);
  if (stores.has(system)) return system;
  const marked = { ...system };
  stores.set(marked, { fingerprint: '', busy: false, results: new Map() });
  return marked;
}

/** The result stored under `key` for a reusable model; for any other, a fresh one. Callers must not modify it. */
export function remembered<Result>(system: StateSpace, key: string, compute: () => Result): Result {
  const store = stores.get(system);
  if (!store) return compute();
  const { busy, results } = store;
  const current = busy ? store.fingerprint : fingerprint(system);
  if (current !== store.fingerprint) results.clear();
  store.fingerprint = current;
  store.busy = true;
  try {
    if (!results.has(key)) results.set(key, compute());
  } finally {
    store.busy = busy;
  }
  return results.get(key) as Result;
}

/** A 64-bit hash of everything that defines the model. */
function fingerprint({ A, B, C, D, E, sampleTime }: StateSpace): string {
  let low = 1;
  let high = 2;
  for (const matrix of E ? [A, B, C, D, E] : [A, B, C, D]) {
    const pattern = matrix instanceof SparseMatrix ? [matrix.columnStarts, matrix.rowIndices] : [];
    for (const { buffer, byteOffset, byteLength } of [matrix.data, ...pattern]) {
      const words = new Int32Array(buffer, byteOffset, byteLength / 4);
      for (let i = 0; i < words.length; i++) {
        low = Math.imul(low ^ words[i], 0x9e3779b1);
        low ^= low >>> 15;
        high = (Math.imul(high, 0x85ebca6b) + low) | 0;
      }
    }
  }
  return `${low} ${high} ${sampleTime}`;
}

/** A function that computes its value on the first call. */
export function lazy<Value>(compute: () => Value): () => Value {
  let slot: { value: Value } | undefined;
  return () => (slot ??= { value: compute() }).value;
}
