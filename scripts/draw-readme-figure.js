// Redraws the README's picture from the built packages.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { massSpringDamper } from '../packages/lti/dist/index.js';
import { errorFigure } from '../packages/plot/dist/index.js';
import { figureToSvg } from '../packages/plot/dist/static.js';
import { reduce } from '../packages/reduce/dist/index.js';
import { root } from './workspace.js';

const full = massSpringDamper({ masses: 50, damping: 0.1 });
const band = [0.5, 0.7];
const [truncation, auto] = ['bt', 'auto'].map((method) => reduce(full, { method, order: 10, band }).model);
const figure = errorFigure(
  { '100 states': full, 'truncation, 10 states': truncation, 'auto, 10 states': auto },
  { band, range: [0.1, 3] },
);
// As an image it cannot take its text colour from a dark page, so it brings its own background.
const svg = figureToSvg(figure, { width: 760 }).replace('style="', 'style="background:#fff;');
writeFileSync(join(root, 'docs/images/band-error.svg'), svg);
