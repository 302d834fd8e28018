import type { Suite } from '../harness/suite.js';
import { random, reference } from '../models.js';
import { truncationRow } from '../reductions.js';

export const suite: Suite = {
  title: "Dense balanced truncation, beside Octave's btamodred",
  rows: [
    truncationRow('octave', reference('CDplayer'), 20, { ratio: 1 }),
    truncationRow('octave', reference('iss'), 30, { ratio: 1 }),
    truncationRow('octave', reference('beam'), 20, { ratio: 1, megabytes: 400 }),
    truncationRow('octave', random(500), 20, { ratio: 1 }),
    truncationRow('octave', random(1000), 20, { ratio: 1, megabytes: 400 }),
  ],
};
