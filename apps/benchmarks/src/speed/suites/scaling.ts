import * as format from '../harness/format.js';
import { best } from '../harness/job.js';
import { row, type Suite } from '../harness/suite.js';
import { heat } from '../models.js';
import { truncation } from '../reductions.js';

export const suite: Suite = {
  title: 'Truncation of the heat model to order 10, up to a million states',
  rows: [100, 316, 1000].map((gridSize) =>
    row(heat(gridSize).name, { mor: truncation(heat(gridSize), 10) }, ({ mor }) => ({
      cells: {
        States: (gridSize ** 2).toLocaleString('en-US'),
        Time: format.times(mor),
        'For each state': format.duration(best(mor) / gridSize ** 2),
        Error: format.error(mor),
        Memory: format.memory(mor),
      },
    })),
  ),
};
