import type { Reply } from './protocol';

/** The page's end of a worker. It starts the worker when needed, and of the waiting requests runs only the last. */
export class Connection<Request, Result, Report> {
  private worker?: Worker;
  private running = false;
  private waiting?: Request;

  constructor(
    private readonly start: () => Worker,
    private readonly onReply: (reply: Reply<Result, Report>) => void,
  ) {}

  get busy(): boolean {
    return this.running;
  }

  send(request: Request): void {
    if (this.running) {
      this.waiting = request;
      return;
    }
    this.running = true;
    this.worker ??= this.connect();
    this.worker.postMessage(request);
  }

  /** The computations are synchronous, so only ending the worker stops one. */
  stop(): void {
    this.worker?.terminate();
    this.worker = this.waiting = undefined;
    this.running = false;
  }

  private connect(): Worker {
    const worker = this.start();
    worker.onmessage = ({ data }: MessageEvent<Reply<Result, Report>>) => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker !== this.worker) return;
      this.stop();
      this.onReply({
        type: 'failure',
        message: event.message || 'The worker did not load. Reload the page.',
      });
    };
    return worker;
  }

  private receive(reply: Reply<Result, Report>): void {
    if (reply.type !== 'report') {
      const next = this.waiting;
      this.running = false;
      this.waiting = undefined;
      if (next !== undefined) this.send(next);
    }
    this.onReply(reply);
  }
}
