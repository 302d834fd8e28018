import { fork } from 'node:child_process';
import type { Context, Measurement } from './job.js';

/** Names a job to the process that runs it. */
export interface Request {
  readonly suite: string;
  readonly job: string;
  readonly context: Context;
}

export type Reply = { readonly measurement: Measurement } | { readonly failure: string };

/** Runs a job in a new process, which shares no compiled code, cache or memory with another. */
export function measureApart(request: Request): Promise<Measurement> {
  return new Promise((resolve, reject) => {
    let reply: Reply | undefined;
    fork(new URL('../worker.js', import.meta.url), [JSON.stringify(request)], {
      // Unlike JSON, this keeps an infinite error.
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    })
      .on('message', (message) => (reply = message as Reply))
      .on('error', reject)
      .on('close', (code, signal) => {
        if (reply && 'measurement' in reply) resolve(reply.measurement);
        else reject(new Error(`${request.job}: ${reply?.failure ?? `ended with ${signal ?? code}`}`));
      });
  });
}
