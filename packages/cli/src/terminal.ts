/** Where a command writes. */
export interface Terminal {
  /** Takes the results. */
  stdout(text: string): void;
  /** Takes progress, warnings and errors. */
  stderr(text: string): void;
  /** The width of standard error, if that is a screen. */
  readonly columns?: number;
}

function writerOf(stream: NodeJS.WriteStream): (text: string) => void {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (error.code === 'EPIPE') return;
    process.exitCode = 1;
    if (stream !== process.stderr) process.stderr.write(`error: Cannot write the output: ${error.message}\n`);
  });
  return (text) => void (stream.writable && stream.write(text));
}

/** The streams of this process. */
export function processTerminal(): Terminal {
  const { stdout, stderr, env } = process;
  const screen = stderr.isTTY && env.TERM !== 'dumb';
  return {
    stdout: writerOf(stdout),
    stderr: writerOf(stderr),
    columns: screen ? stderr.columns || 80 : undefined,
  };
}
