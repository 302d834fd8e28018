import type { Axis, Coordinates, Panel } from '../figure.js';

/** An axis, settled: what Observable Plot needs for its scale, and its ticks. */
export interface Scale {
  readonly type: 'linear' | 'log' | 'symlog';
  readonly domain: readonly [number, number];
  /** Where a symmetric logarithm turns linear. */
  readonly constant?: number;
  readonly ticks: number[];
  /** Unlabelled grid lines. */
  readonly minorTicks?: number[];
  readonly format: (value: number) => string;
}

/** The scale of one axis of a panel, with about `tickCount` ticks. */
export function settleScale(panel: Panel, name: 'x' | 'y', tickCount: number): Scale {
  const axis = panel[name];
  const { scale: type = 'linear' } = axis;
  const values = panel.marks
    .flatMap((mark): Coordinates =>
      'x' in mark ? mark[name] : mark.type === 'rule' && mark.axis === name ? [mark.at] : [],
    )
    .filter((value): value is number => value !== null && (type !== 'log' || value > 0));
  const padding =
    name === 'y' || panel.marks.some(({ type }) => ['dots', 'crosses', 'rings'].includes(type)) ? 0.05 : 0;
  if (type === 'linear') return linearScale(axis, axis.range ?? padded(values, padding), tickCount);
  if (type === 'log')
    return logScale(
      axis.range ?? mapPair(padded(values.map(Math.log10), padding), (k) => 10 ** k),
      tickCount,
    );
  const sizes = values.filter(Boolean).map(Math.abs);
  const [least, most] = sizes.length > 0 ? extent(sizes) : [1, 1];
  const constant = 10 ** Math.floor(Math.log10(Math.max(least, 1e-9 * most)));
  const forward = (value: number): number => Math.sign(value) * Math.log1p(Math.abs(value) / constant);
  const domain =
    axis.range ??
    mapPair(padded(values.map(forward), padding), (t) => Math.sign(t) * constant * Math.expm1(Math.abs(t)));
  const stride = Math.ceil((forward(domain[1]) - forward(domain[0])) / Math.LN10 / tickCount);
  const powers = multiples(stride, stride, Math.log10(most / constant) + 1).map((k) => constant * 10 ** k);
  const ticks = [...powers.map((power) => -power), 0, ...powers].filter(
    (tick) => tick >= domain[0] && tick <= domain[1],
  );
  return { type, domain, constant, ticks, format: formatPower };
}

function linearScale({ tickUnit }: Axis, domain: readonly [number, number], tickCount: number): Scale {
  const [low, high] = extent(domain);
  const rough = (high - low) / tickCount;
  const decimal =
    [1, 2, 5, 10]
      .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
      .find((size) => size >= 0.85 * rough) ?? rough;
  // Degrees step by 45, 90, 180, ...; an index by whole numbers.
  const step =
    tickUnit && tickUnit > 1 && rough > tickUnit / 2
      ? tickUnit * 2 ** Math.max(0, Math.ceil(Math.log2(rough / tickUnit)))
      : Math.max(decimal, tickUnit === 1 ? 1 : 0);
  const largest = Math.max(-low, high);
  return {
    type: 'linear',
    domain,
    ticks: multiples(step, low, high),
    format: (value) => formatNumber(value, (step < 1e-3 && largest < 1e-2) || largest >= 1e5),
  };
}

function logScale(domain: readonly [number, number], tickCount: number): Scale {
  const [low, high] = mapPair(domain, Math.log10);
  if (high - low < 0.7) return { ...linearScale({ label: '' }, domain, tickCount), type: 'log' };
  const decades = high - low;
  const inEachDecade = (factors: number[]): number[] =>
    multiples(1, low - 1, high)
      .flatMap((k) => factors.map((factor) => factor * 10 ** k))
      .filter((tick) => tick >= domain[0] && tick <= domain[1]);
  const minorTicks = decades < 0.7 * tickCount ? inEachDecade([2, 3, 4, 5, 6, 7, 8, 9]) : undefined;
  if (decades < Math.max(1.5, tickCount / 4)) {
    return {
      type: 'log',
      domain,
      ticks: inEachDecade([1, 2, 5]),
      minorTicks,
      format: (value) => formatNumber(value),
    };
  }
  const ticks = multiples(Math.ceil(decades / (1.6 * tickCount)), low, high).map((k) => 10 ** k);
  return { type: 'log', domain, ticks, minorTicks, format: formatPower };
}

function extent(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The extent with a margin; around a constant, a range of its own size. */
function padded(values: number[], share: number): [number, number] {
  const [low, high] = values.length > 0 ? extent(values) : [0, 1];
  const size = Math.max(-low, high);
  const margin = high - low > 1e-9 * size ? share * high - share * low : size / 2 || 1;
  return [Math.max(low - margin, -1e300), Math.min(high + margin, 1e300)];
}

function mapPair([low, high]: readonly [number, number], map: (value: number) => number): [number, number] {
  return [map(low), map(high)];
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(100, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, k) => (first + k) * step);
}

/** A number in few characters, with a true minus sign. */
export function formatNumber(
  value: number,
  scientific: boolean = Math.abs(value) < 1e-3 || Math.abs(value) >= 1e5,
): string {
  const rounded = Number(value.toPrecision(12));
  return (
    scientific && rounded !== 0 ? rounded.toExponential().replace('e+', 'e') : String(rounded)
  ).replaceAll('-', '−');
}

function formatPower(value: number): string {
  const exponent = Math.round(Math.log10(Math.abs(value)));
  if (value === 0 || exponent === 0 || exponent === 1) return formatNumber(value);
  const raised = [...String(exponent)].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻').join('');
  return `${value < 0 ? '−' : ''}10${raised}`;
}
