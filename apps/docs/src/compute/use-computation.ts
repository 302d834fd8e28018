import type { Progress } from '@mor/lti';
import { useEffect, useState } from 'react';
import { Connection } from './connection';

interface State<Result> {
  readonly status: 'busy' | 'done' | 'failed' | 'cancelled';
  /** The last result, which stays while the next is computed. */
  readonly result?: Result;
  readonly progress?: Progress;
  readonly failure?: string;
}

export interface Computation<Result> extends State<Result> {
  readonly cancel: () => void;
  readonly resume: () => void;
}

/**
 * Keeps a worker's result in step with a request, which must keep its identity while it is unchanged.
 * A change of `subject` abandons the work under way; any other change waits for it, and so reuses its caches.
 */
export function useComputation<Request, Result>(
  start: () => Worker,
  request: Request,
  subject = '',
): Computation<Result> {
  const [state, setState] = useState<State<Result>>({ status: 'busy' });
  const [connection] = useState(() => {
    const created: Connection<Request, Result, Progress> = new Connection(start, (reply) => {
      const { busy } = created;
      if (reply.type === 'report') setState((last) => ({ ...last, progress: reply.report }));
      else if (reply.type === 'result') setState({ status: busy ? 'busy' : 'done', result: reply.result });
      else if (!busy) setState({ status: 'failed', failure: reply.message });
    });
    return created;
  });
  const resume = (): void => {
    setState(({ result, progress }) => ({ status: 'busy', result, progress }));
    connection.send(request);
  };
  const cancel = (): void => {
    connection.stop();
    setState({ status: 'cancelled' });
  };

  useEffect(() => () => connection.stop(), [connection]);
  useEffect(() => {
    if (connection.busy) connection.stop();
  }, [connection, subject]);
  useEffect(resume, [connection, request, subject]);
  return { ...state, cancel, resume };
}
