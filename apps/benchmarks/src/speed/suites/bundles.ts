import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { rolldown } from 'rolldown';
import { digits } from '../harness/format.js';
import type { Job } from '../harness/job.js';
import { atMost, row, type Row, type Suite } from '../harness/suite.js';

/** The minified and gzipped size of all that a page loads for one import. */
async function bundleSize(name: string, from: string): Promise<number> {
  const entry = fileURLToPath(new URL('page.js', import.meta.url));
  const bundle = await rolldown({
    input: entry,
    platform: 'browser',
    plugins: {
      name: 'page',
      resolveId: (id) => (id === entry ? id : null),
      load: (id) => (id === entry ? `export { ${name} } from '${from}';` : null),
    },
    // An import that is not found would otherwise be left out of the size.
    onLog: (level, log, handle) => handle(log.code === 'UNRESOLVED_IMPORT' ? 'error' : level, log),
  });
  const { output } = await bundle.generate({ minify: true, codeSplitting: false });
  return gzipSync(output[0].code).length;
}

function bundleRow(name: string, from: string, kilobytes?: number): Row {
  const job: Job = {
    name,
    measure: async () => ({
      seconds: [],
      cpuSeconds: [],
      peakBytes: null,
      bytes: await bundleSize(name, from),
    }),
  };
  return row(`\`${name}\` of \`${from}\``, { job }, ({ job: { bytes = NaN } }) => ({
    cells: { Gzipped: `${digits(bytes / 1e3)} kB` },
    targets: kilobytes ? [atMost(bytes / 1e3, kilobytes, `≤ ${kilobytes} kB`)] : [],
  }));
}

export const suite: Suite = {
  title: 'Browser bundles',
  rows: [
    bundleRow('createController', '@mor/fopid/runtime', 3),
    bundleRow('balancedTruncation', '@mor/balanced', 120),
    bundleRow('firbt', '@mor/fopid'),
    bundleRow('irka', '@mor/h2opt'),
    bundleRow('reduce', '@mor/reduce'),
  ],
};
