import Link from '@docusaurus/Link';
import Layout from '@theme/Layout';
import type { ReactNode } from 'react';
import type { Computation } from '../compute/use-computation';
import { type Playground, playgrounds } from './catalogue';
import styles from './playground.module.css';
import { Status } from './status';

interface Props {
  playground: Playground;
  computation: Computation<unknown>;
  controls: ReactNode;
  children: ReactNode;
}

/** A playground's page: its controls beside its results or, on a phone, above them. */
export function Frame({ playground, computation, controls, children }: Props): ReactNode {
  const { title, summary, manual } = playground;
  return (
    <Layout title={`Playground: ${title}`} description={summary}>
      <main className={styles.page}>
        <nav className={styles.tabs} aria-label="Playgrounds">
          {Object.values(playgrounds).map((entry) => (
            <Link key={entry.path} to={entry.path} aria-current={entry === playground ? 'page' : undefined}>
              {entry.title}
            </Link>
          ))}
        </nav>
        <h1>{title}</h1>
        <p>
          {summary} Nothing is uploaded. <Link to={manual}>Read the manual page.</Link>
        </p>
        <div className={styles.columns}>
          <form
            className={styles.controls}
            aria-label="Settings"
            onSubmit={(event) => event.preventDefault()}
          >
            {controls}
          </form>
          <section className={styles.results} aria-label="Results" data-status={computation.status}>
            <Status computation={computation} />
            <div className={styles.findings}>{children}</div>
          </section>
        </div>
      </main>
    </Layout>
  );
}
