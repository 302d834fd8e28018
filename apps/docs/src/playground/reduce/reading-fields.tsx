import type { ReactNode } from 'react';
import { NumberField, TextField } from '../controls';
import styles from '../playground.module.css';
import type { Reading } from './request';

/** `A=Ared, B=Bred` as `{ A: 'Ared', B: 'Bred' }`. */
function parseNames(text: string): Reading['names'] {
  const pairs = text.split(',').map((pair) => pair.split('=').map((name) => name.trim()));
  return Object.fromEntries(pairs.map(([ours, theirs]) => [ours, theirs || null]));
}

/** The options for a file that does not tell everything itself. */
export function ReadingFields({
  value,
  onChange,
}: {
  value: Reading;
  onChange: (value: Reading) => void;
}): ReactNode {
  return (
    <details className={styles.more}>
      <summary>Options for the file</summary>
      <NumberField
        label="Sample time (s)"
        placeholder="as in the file"
        value={value.sampleTime}
        onChange={(sampleTime) => onChange({ ...value, sampleTime })}
      />
      <TextField
        label="Variable"
        placeholder="results.plant"
        onEnter={(text) => onChange({ ...value, variable: text || undefined })}
      />
      <TextField
        label="Names"
        placeholder="A=Ared, B=Bred"
        onEnter={(text) => onChange({ ...value, names: text ? parseNames(text) : undefined })}
      />
    </details>
  );
}
