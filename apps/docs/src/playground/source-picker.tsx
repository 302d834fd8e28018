import type { ComponentProps, ReactNode } from 'react';
import { Select } from './controls';
import { type Dropped, FileDrop } from './file-drop';

interface Props<Name> {
  label: string;
  examples: readonly (readonly [name: Name, label: string])[];
  drop: Omit<ComponentProps<typeof FileDrop>, 'onDrop'>;
  value: Name | Dropped;
  onChange: (value: Name | Dropped) => void;
}

/** The choice between the examples and the reader's own files. */
export function SourcePicker<Name extends string>({
  label,
  examples,
  drop,
  value,
  onChange,
}: Props<Name>): ReactNode {
  const isExample = typeof value === 'string';
  const own = isExample ? [] : [['', value.files.map(({ name }) => name).join(', ')] as const];
  return (
    <>
      <FileDrop {...drop} onDrop={onChange} />
      <Select<Name | ''>
        label={label}
        options={[...own, ...examples]}
        value={isExample ? value : ''}
        onChange={(name) => name && onChange(name)}
      />
    </>
  );
}
