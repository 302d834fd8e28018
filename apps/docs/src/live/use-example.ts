import { useEffect, useState } from 'react';
import { Connection } from '../compute/connection';
import type { Output } from './output';

interface Run {
  readonly status: 'idle' | 'running' | 'done' | 'failed' | 'stopped';
  readonly outputs: readonly Output[];
}

const startWorker = (): Worker => new Worker(new URL('./worker.ts', import.meta.url));

/** Runs source text, each time in a new worker, and collects what it prints and shows. */
export function useExample(): Run & { run: (source: string) => void; stop: () => void } {
  const [state, setState] = useState<Run>({ status: 'idle', outputs: [] });
  const update = (status: Run['status'], ...added: Output[]): void =>
    setState(({ outputs }) => ({ status, outputs: [...outputs, ...added] }));
  const [connection] = useState(() => {
    const created: Connection<string, void, Output> = new Connection(startWorker, (reply) => {
      if (reply.type === 'report') return update('running', reply.report);
      created.stop();
      if (reply.type === 'result') update('done');
      else update('failed', { type: 'error', text: reply.message });
    });
    return created;
  });
  useEffect(() => () => connection.stop(), [connection]);

  return {
    ...state,
    run(source) {
      connection.stop();
      setState({ status: 'running', outputs: [] });
      connection.send(source);
    },
    stop() {
      connection.stop();
      update('stopped');
    },
  };
}
