import { readdirSync } from 'node:fs';
import type { Json } from './case-file.js';
import type { Output } from './compare.js';
import type { Input } from './input.js';

/**
 * What a method can report, by expected key. A function is called only when the case expects its key.
 * Where a case expects a text under `error`, the method or its `error` function must throw a `MorError`.
 */
export type Outputs = Record<string, Output | (() => Output | Promise<Output>)>;

/** The frequencies at which a case states a response. They are all an adapter sees of the expected values. */
export interface SamplePoints {
  omega: number[];
  theta: number[];
}

/** Runs one case through the public API. It must read every input, and before anything that may be refused. */
export type Method = (input: Input, points: SamplePoints) => Outputs | Promise<Outputs>;

/** An expected value that is provably wrong. The case is held to `corrected` and counts as skipped. */
export interface Dispute {
  /** The name of the case. */
  name: string;
  key: string;
  /** The wrong value, exactly as in the file: a case that states another is not affected. */
  stated: Json;
  corrected: Json;
  evidence: string;
}

/** What each file `papers/PREFIX-*.ts` exports as `adapter`. Files with the same prefix are merged. */
export interface Adapter {
  methods: Record<string, Method>;
  /** Makes `rtol` relative to each entry, rather than to the largest entry of the expected item. */
  entrywise?: boolean;
  /** For the reason that a case gives for a refusal, what our message must match. */
  refusals?: Record<string, RegExp>;
  disputes?: Dispute[];
}

const prefixOf = (fileName: string): string | undefined => /^(\d{3}|[a-z]+)/.exec(fileName)?.[0];

/** The adapter for a case file: that of the files whose names start with the same number or word. */
export async function findAdapter(caseFileName: string): Promise<Adapter> {
  const folder = new URL('./papers/', import.meta.url);
  const names = readdirSync(folder).filter(
    (name) => /(?<!\.d)\.[jt]s$/.test(name) && prefixOf(name) === prefixOf(caseFileName),
  );
  if (names.length === 0)
    throw new Error(`No adapter serves ${caseFileName}: its name must start with the number of a paper.`);

  const parts = await Promise.all(
    names.map(async (name) => {
      const { adapter } = (await import(new URL(name, folder).href)) as { adapter?: Adapter };
      if (!adapter) throw new Error(`papers/${name} exports no "adapter".`);
      return adapter;
    }),
  );
  const methods = parts.flatMap((part) => Object.entries(part.methods));
  const twice = methods.find(([name], index) => methods.findIndex(([other]) => other === name) < index);
  if (twice) throw new Error(`The method "${twice[0]}" is defined twice in ${names.join(' and ')}.`);
  return {
    methods: Object.fromEntries(methods),
    entrywise: parts.some((part) => part.entrywise),
    refusals: Object.fromEntries(parts.flatMap((part) => Object.entries(part.refusals ?? {}))),
    disputes: parts.flatMap((part) => part.disputes ?? []),
  };
}
