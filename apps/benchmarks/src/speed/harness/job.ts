/** What a job may use. */
export interface Context {
  /** The folder that holds `models/`. */
  readonly data?: string;
}

/** What was measured of a result, such as its `error`. */
export interface Figures {
  readonly error?: number;
  readonly order?: number;
  readonly stable?: boolean;
  readonly method?: string;
  readonly bytes?: number;
  /** Numbers by which the results of two jobs are compared. */
  readonly samples?: readonly number[];
}

/** The cost of the calls of one process. */
export interface Timing {
  /** The wall time of each call, in turn. */
  readonly seconds: readonly number[];
  /** The processor time of each call, over all threads. */
  readonly cpuSeconds: readonly number[];
  /** The peak resident memory of the process after the first call, where the system tells it. */
  readonly peakBytes: number | null;
  /** Of a peer: the BLAS threads with which it was fastest. */
  readonly threads?: number;
}

export type Measurement = Timing & Figures;

/** A measurement that gets a process of its own. */
export interface Job {
  /** Unique in its suite. */
  readonly name: string;
  /** Why it cannot run here, if so. */
  obstacle?(context: Context): string | undefined;
  measure(context: Context): Promise<Measurement>;
}

/** When to stop calling. The peers are given the same numbers. */
export const schedule = {
  /** The calls of which the best counts. */
  counted: 3,
  /** No call starts after this many seconds. */
  longSeconds: 10,
  /** Short calls go on for this long, to show the warm time. */
  warmSeconds: 0.5,
  mostCalls: 100,
} as const;

/** Whether another call follows calls of these durations. */
export function callsAgain(seconds: readonly number[]): boolean {
  const total = seconds.reduce((sum, each) => sum + each, 0);
  if (seconds.length < schedule.counted) return total < schedule.longSeconds;
  return total < schedule.warmSeconds && seconds.length < schedule.mostCalls;
}

/** The time that counts: the best of the first three calls. */
export function best({ seconds }: Timing): number {
  return Math.min(...seconds.slice(0, schedule.counted));
}

/** Times the call alone, and then assesses its last result. */
export function timeCalls<Result>(call: () => Result, assess: (result: Result) => Figures): Measurement {
  const seconds: number[] = [];
  const cpuSeconds: number[] = [];
  let peakBytes: number | undefined;
  for (;;) {
    const [cpuStart, start] = [process.cpuUsage(), performance.now()];
    const result = call();
    seconds.push((performance.now() - start) / 1e3);
    const { user, system } = process.cpuUsage(cpuStart);
    cpuSeconds.push((user + system) / 1e6);
    peakBytes ??= process.resourceUsage().maxRSS * 1024;
    if (!callsAgain(seconds)) return { seconds, cpuSeconds, peakBytes, ...assess(result) };
  }
}
