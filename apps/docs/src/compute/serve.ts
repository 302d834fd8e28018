import type { Reply, Task } from './protocol';

/** Makes this worker answer each message with the task. */
export function serve<Request, Result, Report>(task: Task<Request, Result, Report>): void {
  const reply = (message: Reply<Result, Report>): void => postMessage(message);
  addEventListener('message', async ({ data }: MessageEvent<Request>) => {
    try {
      reply({ type: 'result', result: await task(data, (report) => reply({ type: 'report', report })) });
    } catch (error) {
      reply({ type: 'failure', message: describe(error) });
    }
  });
}

/** A `MorError` reads as on the command line: its message alone. */
function describe(error: unknown): string {
  return error instanceof Error && error.name === 'MorError' ? error.message : String(error);
}
