import { MorError } from '@mor/linalg';
import { formatShape } from '@mor/linalg/internal';
import type { Figure, Panel, Stack } from '../figure.js';

/** The path from one input to one output, both counted from 0. */
export interface Channel {
  readonly input: number;
  readonly output: number;
}

/** Which paths of a model with several inputs or outputs to draw. */
export interface ChannelOptions {
  /** Default: all, or the six strongest of a model with more than nine. */
  readonly channels?: readonly Channel[];
}

interface Size {
  readonly rows: number;
  readonly columns: number;
}

const [MOST_CHANNELS, STRONGEST, MOST_COLUMNS] = [9, 6, 3];

/** The size that all responses share. */
export function commonSize(sizes: readonly (readonly [name: string, size: Size])[]): Size {
  const [[firstName, first]] = sizes;
  const other = sizes.find(([, size]) => formatShape(size) !== formatShape(first));
  if (!other) return first;
  throw new MorError(
    'dimension-mismatch',
    `Models in one figure need the same outputs and inputs, but "${firstName}" is ${formatShape(first)} and "${other[0]}" is ${formatShape(other[1])}.`,
  );
}

/** A stack of panels for each channel, laid out like the transfer matrix where that fits. */
export function channelGrid(
  { rows, columns }: Size,
  { channels }: ChannelOptions,
  strength: (channel: Channel) => number,
  panels: (channel: Channel, count: number) => Panel[],
): Pick<Figure, 'columns' | 'stacks' | 'note'> {
  const all = Array.from({ length: rows * columns }, (_, k) => ({
    output: Math.floor(k / columns),
    input: k % columns,
  }));
  const exists = ({ input, output }: Channel): boolean =>
    all.some((known) => known.input === input && known.output === output);
  const shown = channels ?? (all.length > MOST_CHANNELS ? strongest(all, strength) : all);
  if (shown.length === 0 || !shown.every(exists)) {
    throw new MorError(
      'invalid-argument',
      `Give at least one channel { input, output }, counted from 0, of the ${columns} inputs and ${rows} outputs.`,
    );
  }
  const title = ({ input, output }: Channel): string | undefined =>
    all.length > 1 ? `Input ${input + 1} to output ${output + 1}` : undefined;
  const asMatrix = shown === all && columns > 1 && columns <= MOST_COLUMNS;
  const stacks = shown.map((channel) => ({ title: title(channel), panels: panels(channel, shown.length) }));
  return {
    columns: asMatrix ? columns : shown.length === 4 ? 2 : Math.min(shown.length, MOST_COLUMNS),
    stacks: stacks.map((stack, k) =>
      onCommonScale(
        stack,
        stacks.filter((_, other) => shown[other].output === shown[k].output),
      ),
    ),
    note: channels || shown === all ? undefined : `The ${STRONGEST} strongest of ${all.length} channels.`,
  };
}

/** The channels of one output share their first axis, so that an error in a weak one looks as small as it is. */
function onCommonScale(stack: Stack, group: Stack[]): Stack {
  const [first, ...rest] = stack.panels;
  const values = group
    .flatMap(({ panels: [{ y, marks }] }) => y.range ?? marks.flatMap((mark) => ('y' in mark ? mark.y : [])))
    .filter((value) => value !== null);
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  if (group.length === 1 || !(low < high)) return stack;
  const margin = 0.05 * (high - low);
  return {
    ...stack,
    panels: [{ ...first, y: { ...first.y, range: [low - margin, high + margin] } }, ...rest],
  };
}

function strongest(all: Channel[], strength: (channel: Channel) => number): Channel[] {
  const ranked = all
    .map((channel) => ({ channel, strength: strength(channel) }))
    .sort((a, b) => b.strength - a.strength);
  return all.filter((channel) => ranked.slice(0, STRONGEST).some((entry) => entry.channel === channel));
}
