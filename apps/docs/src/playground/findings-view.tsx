import type { ReactNode } from 'react';
import { FigureView } from '../components/figure-view';
import type { Findings } from './findings';
import styles from './playground.module.css';

/** The facts and the warnings, then the children, then the figures. */
export function FindingsView({
  findings,
  children,
}: {
  findings: Findings;
  children?: ReactNode;
}): ReactNode {
  const { facts, warnings, figures } = findings;
  return (
    <>
      <dl className={styles.facts}>
        {Object.entries(facts).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {warnings.map((warning) => (
        <p key={warning} className={`alert alert--warning ${styles.message}`}>
          {warning}
        </p>
      ))}
      {children}
      <div className={styles.figures}>
        {figures.map((figure, index) => (
          <FigureView key={index} figure={figure} />
        ))}
      </div>
    </>
  );
}
