import type { Suite } from '../harness/suite.js';
import { fom, heat, reference } from '../models.js';
import { truncationRow } from '../reductions.js';

export const suite: Suite = {
  title: 'Sparse balanced truncation, beside low-rank ADI on SciPy',
  rows: [
    truncationRow('scipy', fom, 20, { ratio: 1 }),
    truncationRow('scipy', reference('rail_1357'), 40, { ratio: 0.5 }),
    truncationRow('scipy', reference('rail_5177'), 40, { ratio: 0.5 }),
    truncationRow('scipy', reference('rail_20209'), 40, { ratio: 0.5, megabytes: 600 }),
    truncationRow('scipy', heat(316), 10, { ratio: 0.5, megabytes: 1000 }),
  ],
};
