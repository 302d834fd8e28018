import { isFigure } from '@mor/plot';
import { format } from 'node-inspect-extracted';
import { serve } from '../compute/serve';
import type { Output } from './output';
import { runModule } from './run-module';

/** An endless loop that prints would otherwise bury the page, and its Stop button, in messages. */
const MOST_OUTPUTS = 200;

serve((source: string, report: (output: Output) => void) => {
  let count = 0;
  const emit = (output: Output): void => {
    if (++count <= MOST_OUTPUTS) report(output);
    if (count === MOST_OUTPUTS + 1)
      report({ type: 'warning', text: `Only the first ${MOST_OUTPUTS} outputs are shown.` });
  };
  const print =
    (type: 'text' | 'warning' | 'error') =>
    (...values: unknown[]): void =>
      emit({ type, text: format(...values) });
  const show = (figure: unknown): void => {
    if (!isFigure(figure))
      throw new TypeError('show takes a figure of @mor/plot, such as bodeFigure({ system }).');
    emit({ type: 'figure', figure });
  };
  const log = print('text');
  Object.assign(console, {
    log,
    info: log,
    dir: log,
    table: log,
    warn: print('warning'),
    error: print('error'),
  });
  Object.assign(globalThis, { show });
  return runModule(source);
});
