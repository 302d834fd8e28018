import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Button } from '../components/button';
import { FigureView } from '../components/figure-view';
import { Editor } from './editor';
import styles from './live.module.css';
import { useExample } from './use-example';

const captions = { idle: '', running: 'Running…', done: '', failed: 'Failed', stopped: 'Stopped' };

/** A listing that the reader edits and runs. It first runs when it comes into view. */
export function LiveExample({ listing }: { listing: string }): ReactNode {
  const [source, setSource] = useState(listing);
  const { status, outputs, run, stop } = useExample();
  const element = useRef<HTMLDivElement>(null);

  useEffect(() => {
    if (status !== 'idle' || !element.current) return;
    const observer = new IntersectionObserver((entries) => {
      if (entries.some((entry) => entry.isIntersecting)) run(listing);
    });
    observer.observe(element.current);
    return () => observer.disconnect();
  }, [status, listing]);

  const reset = (): void => {
    setSource(listing);
    run(listing);
  };
  return (
    <div ref={element} className={styles.example} role="group" aria-label="Live example" data-status={status}>
      <Editor source={source} onChange={setSource} onRun={() => run(source)} />
      <div className={styles.toolbar}>
        <Button primary onClick={status === 'running' ? stop : () => run(source)}>
          {status === 'running' ? 'Stop' : 'Run'}
        </Button>
        {source !== listing && <Button onClick={reset}>Reset</Button>}
        <span role="status">{captions[status]}</span>
        <span className={styles.hint}>Edit the code; Ctrl+Enter runs it</span>
      </div>
      <div className={styles.outputs} role="log" aria-label="Output">
        {outputs.map((output, index) =>
          output.type === 'figure' ? (
            <FigureView key={index} figure={output.figure} />
          ) : (
            <samp key={index} data-type={output.type}>
              {output.text}
            </samp>
          ),
        )}
      </div>
    </div>
  );
}
