import { type ComponentProps, type ReactNode, useId, useRef, useState } from 'react';
import styles from './playground.module.css';

interface Field<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

/** Settings as one object, and for each key the `value` and `onChange` of its control. */
export function useSettings<Settings extends object>(initial: Settings) {
  const [settings, setSettings] = useState(initial);
  const update = (change: Partial<Settings>): void => setSettings((last) => ({ ...last, ...change }));
  const bind = <Key extends keyof Settings>(key: Key): Omit<Field<Settings[Key]>, 'label'> => ({
    value: settings[key],
    onChange: (value) => setSettings((last) => ({ ...last, [key]: value })),
  });
  return { settings, update, bind };
}

export function Slider(props: Field<number> & { min: number; max: number; step?: number }): ReactNode {
  const { label, value, onChange, ...range } = props;
  const id = useId();
  return (
    <div className={styles.field}>
      <label htmlFor={id}>{label}</label>
      <span className={styles.reading}>{value}</span>
      <input
        id={id}
        type="range"
        {...range}
        value={value}
        onChange={({ target }) => onChange(target.valueAsNumber)}
      />
    </div>
  );
}

export function Select<Value extends string | number>(
  props: Field<Value> & { options: readonly (readonly [value: Value, label: string])[] },
): ReactNode {
  const { label, value, onChange, options } = props;
  const id = useId();
  return (
    <div className={styles.field}>
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={({ target }) => onChange(options[target.selectedIndex][0])}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

/** Text that counts on Enter or on leaving the field, so that half of it starts no computation. */
export function TextField(
  props: { label: string; onEnter: (text: string) => void } & ComponentProps<'input'>,
): ReactNode {
  const { label, onEnter, ...input } = props;
  const id = useId();
  const entered = useRef(String(input.defaultValue ?? ''));
  const commit = (field: HTMLInputElement): void => {
    if (field.reportValidity() && field.value !== entered.current) onEnter((entered.current = field.value));
  };
  return (
    <div className={styles.field}>
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        {...input}
        onBlur={({ currentTarget }) => commit(currentTarget)}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && commit(currentTarget)}
      />
    </div>
  );
}

/** An empty field is `undefined`. */
export function NumberField({
  value,
  onChange,
  ...rest
}: Field<number | undefined> & { placeholder: string }): ReactNode {
  const enter = (text: string): void => onChange(text === '' ? undefined : Number(text));
  return <TextField {...rest} type="number" step="any" defaultValue={value} onEnter={enter} />;
}

export function TextArea({ label, value, onChange }: Field<string>): ReactNode {
  const id = useId();
  return (
    <div className={styles.field}>
      <label htmlFor={id}>{label}</label>
      <textarea
        id={id}
        rows={4}
        spellCheck={false}
        value={value}
        onChange={({ target }) => onChange(target.value)}
      />
    </div>
  );
}

export function Checkbox({ label, value, onChange }: Field<boolean>): ReactNode {
  return (
    <label>
      <input type="checkbox" checked={value} onChange={({ target }) => onChange(target.checked)} /> {label}
    </label>
  );
}

/** Controls side by side. */
export function Row({ children }: { children: ReactNode }): ReactNode {
  return <div className={styles.row}>{children}</div>;
}
