import type { LoopComparison, LoopReport } from '@mor/fopid';
import { figure, yesOrNo } from './format.js';

const at = (frequency: number | null): string => (frequency === null ? '' : ` at ${figure(frequency)} rad/s`);

const lines: Readonly<Record<string, (loop: LoopReport) => string>> = {
  Stable: ({ stable }) => yesOrNo(stable),
  'Phase margin': ({ phaseMargin, gainCrossover }) =>
    phaseMargin === Infinity ? 'infinite' : `${phaseMargin.toFixed(1)}°${at(gainCrossover)}`,
  'Gain margin': ({ gainMargin, phaseCrossover }) =>
    gainMargin === Infinity
      ? 'infinite'
      : `${(20 * Math.log10(gainMargin)).toFixed(1)} dB${at(phaseCrossover)}`,
  Overshoot: ({ overshoot }) => (overshoot === null ? '-' : `${(100 * overshoot).toFixed(1)}%`),
  'Final value': ({ dcGain }) => (dcGain === null ? '-' : figure(dcGain)),
};

/** The two closed loops side by side, headings first. */
export function loopTable({ exact, reduced }: LoopComparison): string[][] {
  return [
    ['Closed loop', 'Exact controller', 'Reduced controller'],
    ...Object.entries(lines).map(([label, phrase]) => [label, phrase(exact), phrase(reduced)]),
  ];
}
