import { run } from '../../../packages/cli/dist/index.js';

/** What the built command line prints for these arguments. Throws unless it succeeds. */
export async function mor(...args: string[]): Promise<string> {
  let [stdout, stderr] = ['', ''];
  const code = await run(args, { stdout: (text) => (stdout += text), stderr: (text) => (stderr += text) });
  if (code !== 0) throw new Error(`mor ${args.join(' ')} ended with the code ${code}: ${stderr}`);
  return stdout;
}
