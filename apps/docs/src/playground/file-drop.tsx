import { type ReactNode, useEffect, useState } from 'react';
import styles from './playground.module.css';

/** Files that the reader gave. A worker gets a copy with each request, and knows them again by `id`. */
export interface Dropped {
  readonly id: number;
  readonly files: readonly File[];
}

interface Props {
  label: string;
  hint: string;
  accept?: string;
  multiple?: boolean;
  onDrop: (dropped: Dropped) => void;
}

let drops = 0;

/** A file picker. It also takes files dropped anywhere on the page, which the browser would otherwise open. */
export function FileDrop({ label, hint, onDrop, ...input }: Props): ReactNode {
  const [dragging, setDragging] = useState(false);
  const take = (files?: FileList | null): void => {
    if (files?.length) onDrop({ id: ++drops, files: [...files] });
  };

  useEffect(() => {
    const listen = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDragging(event.type === 'dragover');
      if (event.type === 'drop') take(event.dataTransfer.files);
    };
    const listeners = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, listen, { signal: listeners.signal });
    return () => listeners.abort();
  });

  return (
    <label className={styles.drop} data-dragging={dragging}>
      <strong>{label}</strong>
      <small>{hint}</small>
      <input
        type="file"
        {...input}
        onChange={({ target }) => {
          take(target.files);
          // The same file, once mended, can be chosen again.
          target.value = '';
        }}
      />
    </label>
  );
}
