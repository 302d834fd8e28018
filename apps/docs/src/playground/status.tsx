import type { Progress } from '@mor/lti';
import type { ReactNode } from 'react';
import { Button } from '../components/button';
import type { Computation } from '../compute/use-computation';
import { brief } from './findings';
import styles from './playground.module.css';

/** The progress of a computation with a way to cancel it, or why it failed. */
export function Status({ computation }: { computation: Computation<unknown> }): ReactNode {
  const { status, progress, failure, cancel, resume } = computation;
  const busy = status === 'busy';
  return (
    <>
      <div className={styles.status}>
        {busy && <progress aria-label="Computing" />}
        <span role="status">{busy ? describe(progress) : status === 'cancelled' && 'Cancelled.'}</span>
        {(busy || status === 'cancelled') && (
          <Button onClick={busy ? cancel : resume}>{busy ? 'Cancel' : 'Start again'}</Button>
        )}
      </div>
      {failure && (
        <div className={`alert alert--danger ${styles.message}`} role="alert">
          {failure}
        </div>
      )}
    </>
  );
}

function describe({ stage, iteration, residual }: Progress = { stage: 'computing' }): string {
  const step = iteration === undefined ? '' : `, step ${iteration}`;
  return (
    stage[0].toUpperCase() + stage.slice(1) + step + (residual === undefined ? '' : `: ${brief(residual)}`)
  );
}
