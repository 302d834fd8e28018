import type { ReactNode } from 'react';
import { NumberField, Row, Select } from '../controls';
import type { ReduceRequest } from './request';

type Focus = Pick<ReduceRequest, 'focus' | 'from' | 'to'>;

const choices = [
  ['everything', 'All frequencies'],
  ['band', 'A frequency band'],
  ['window', 'A time window'],
] as const;

interface Props {
  value: Focus;
  /** In rad/s. A new band or window starts from it. */
  frequency?: number;
  onChange: (change: Partial<Focus>) => void;
}

/** The choice of a band or a window, and its ends. */
export function FocusFields({ value, frequency = 1, onChange }: Props): ReactNode {
  const { focus, from, to } = value;
  const unit = focus === 'band' ? 'rad/s' : 's';
  const round = (number: number): number => Number(number.toPrecision(1));
  const initial = {
    everything: {},
    band: { from: round(frequency / 3), to: round(frequency) },
    window: { from: 0, to: round(10 / frequency) },
  };
  return (
    <>
      <Select
        label="What matters"
        options={choices}
        value={focus}
        onChange={(next) => onChange({ focus: next, ...initial[next] })}
      />
      {focus !== 'everything' && (
        <Row key={focus}>
          <NumberField
            label={`From (${unit})`}
            placeholder="0"
            value={from}
            onChange={(from) => onChange({ from })}
          />
          <NumberField
            label={`To (${unit})`}
            placeholder="∞"
            value={to}
            onChange={(to) => onChange({ to })}
          />
        </Row>
      )}
    </>
  );
}
