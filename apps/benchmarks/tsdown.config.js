import shared from '../../tsdown.config.js';

// Adapters and the worker are found by file name at run time, so no entry point imports them.
export default {
  ...shared,
  unbundle: true,
  entry: [...shared.entry, 'src/reproduce/papers/*.ts', 'src/speed/worker.ts'],
};
