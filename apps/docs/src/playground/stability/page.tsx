import type { ReactNode } from 'react';
import { useComputation } from '../../compute/use-computation';
import { playgrounds } from '../catalogue';
import { Checkbox, Select, Slider, TextArea, useSettings } from '../controls';
import { FindingsView } from '../findings-view';
import { Frame } from '../frame';
import type { StabilityFindings, StabilityRequest } from './task';

const startWorker = (): Worker => new Worker(new URL('./worker.ts', import.meta.url));

const memories = [
  [Infinity, 'Full'] as const,
  ...[2, 5, 10, 30, 100].map((samples) => [samples, `${samples} samples`] as const),
];

export default function StabilityPage(): ReactNode {
  const { settings, bind } = useSettings<StabilityRequest>({
    matrix: '-0.1   0.6   0\n-0.6  -0.1   0.3\n 0     0    -1.3',
    alpha: 0.7,
    memory: Infinity,
    normalized: false,
  });
  const computation = useComputation<StabilityRequest, StabilityFindings>(startWorker, settings);
  const { result } = computation;
  const controls = (
    <>
      <div>
        Δ<sup>α</sup> x[k+1] = A x[k] + B u[k]. The eigenvalues of A are its f‑poles.
      </div>
      <TextArea label="Matrix A" {...bind('matrix')} />
      <Select label="Memory" options={memories} {...bind('memory')} />
      {settings.memory < Infinity && <Checkbox label="Normalise the memory" {...bind('normalized')} />}
      <Slider label="Order α" min={0.01} max={1.99} step={0.01} {...bind('alpha')} />
    </>
  );
  return (
    <Frame playground={playgrounds.stability} computation={computation} controls={controls}>
      {result && (
        <FindingsView findings={result}>
          <div>The system is {result.summary}.</div>
        </FindingsView>
      )}
    </Frame>
  );
}
