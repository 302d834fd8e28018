// `npm test -- FILTER` passes FILTER on to vitest.
import { run, setUp } from './workspace.js';

setUp();
run('vitest', ['run', ...process.argv.slice(2)]);
