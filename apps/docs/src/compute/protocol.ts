/** A worker answers a request with any number of reports, then one result or one failure. */
export type Reply<Result, Report> =
  | { type: 'report'; report: Report }
  | { type: 'result'; result: Result }
  | { type: 'failure'; message: string };

/** What a worker does with a request. */
export type Task<Request, Result, Report> = (
  request: Request,
  report: (report: Report) => void,
) => Result | Promise<Result>;
