import Link from '@docusaurus/Link';
import useDocusaurusContext from '@docusaurus/useDocusaurusContext';
import Layout from '@theme/Layout';
import type { ReactNode } from 'react';
import { LiveExample } from '../live/live-example';
import { playgrounds } from '../playground/catalogue';
import styles from './home.module.css';

const listing = `import { penzlModel } from '@mor/lti';
import { bodeFigure } from '@mor/plot';
import { reduce } from '@mor/reduce';

const full = penzlModel();
const { model, order, error } = reduce(full, { order: 12 });

console.log(full.states, '→', order, 'states');
console.log('relative error', error.relative.toExponential(1));
show(bodeFigure({ full, reduced: model }, { phase: false, range: [1, 3000] }));`;

const points = [
  {
    title: 'Say what matters',
    summary:
      'A frequency band, a time window, weights, the DC gain or passivity. It tries the methods that fit and keeps the best.',
    path: '/docs/choosing-a-method',
  },
  {
    title: 'Get a measured answer',
    summary:
      'A result states its error in your norm and whether it is stable. It gives a bound only where the bound holds.',
    path: '/docs/papers',
  },
  {
    title: 'Bring your files',
    summary:
      'MATLAB, Octave, NumPy, Matrix Market, CSV and JSON go in. A small model, or C for a microcontroller, comes out.',
    path: '/docs/file-formats',
  },
];

function Cards({ cards }: { cards: typeof points }): ReactNode {
  return (
    <div className={styles.cards}>
      {cards.map(({ title, summary, path }) => (
        <Link key={path} to={path}>
          <h3>{title}</h3>
          {summary}
        </Link>
      ))}
    </div>
  );
}

export default function HomePage(): ReactNode {
  const { tagline } = useDocusaurusContext().siteConfig;
  return (
    <Layout description={tagline}>
      <main className={styles.page}>
        <div className={styles.hero}>
          <header>
            <h1>Small models that you can trust</h1>
            <p>
              {tagline}. It takes a model with too many states, or a controller with endless memory, and
              returns a small one with the evidence.
            </p>
            <p>It needs no compiler and no licence, and runs alike in Node and in this page.</p>
            <div className={styles.actions}>
              <Link className="button button--primary button--lg" to="/docs/quick-start">
                Quick start
              </Link>
              <Link className="button button--secondary button--lg" to={playgrounds.reduce.path}>
                Try your own model
              </Link>
            </div>
          </header>
          <LiveExample listing={listing} />
        </div>
        <h2>What it does</h2>
        <Cards cards={points} />
        <h2>Playground</h2>
        <Cards cards={Object.values(playgrounds)} />
      </main>
    </Layout>
  );
}
