import type { ReactNode } from 'react';
import { Button } from '../../components/button';
import { useComputation } from '../../compute/use-computation';
import { playgrounds } from '../catalogue';
import { Row, Select, Slider, useSettings } from '../controls';
import { download } from '../download';
import { FindingsView } from '../findings-view';
import { Frame } from '../frame';
import type { FopidFindings, FopidRequest } from './task';

const startWorker = (): Worker => new Worker(new URL('./worker.ts', import.meta.url));

const methods = [
  ['firbt', 'FIRBT'],
  ['oustaloup', 'Oustaloup'],
  ['modified-oustaloup', 'Modified Oustaloup'],
  ['tustin-cfe', 'Tustin, continued fraction'],
  ['euler-pse', 'Euler, power series'],
] as const;
const sampleTimes = [1, 5, 10, 50].map(
  (milliseconds) => [milliseconds / 1000, `${milliseconds} ms`] as const,
);

export default function FopidPage(): ReactNode {
  const { settings, bind } = useSettings<FopidRequest>({
    kp: 0.005,
    ki: 0.021,
    kd: 0.0015,
    lambda: 0.8,
    mu: 0.5,
    sampleTime: 0.01,
    method: 'firbt',
    order: 10,
  });
  const computation = useComputation<FopidRequest, FopidFindings>(startWorker, settings);
  const { result, status } = computation;
  const controls = (
    <>
      <Slider label="Proportional gain kp" min={0} max={0.1} step={0.001} {...bind('kp')} />
      <Slider label="Integral gain ki" min={0} max={0.2} step={0.001} {...bind('ki')} />
      <Slider label="Derivative gain kd" min={0} max={0.01} step={0.0001} {...bind('kd')} />
      <Slider label="Integral order λ" min={0.05} max={1.95} step={0.05} {...bind('lambda')} />
      <Slider label="Derivative order μ" min={0.05} max={1.95} step={0.05} {...bind('mu')} />
      <Slider label="Reduced order" min={1} max={20} {...bind('order')} />
      <Row>
        <Select label="Method" options={methods} {...bind('method')} />
        <Select label="Sample time" options={sampleTimes} {...bind('sampleTime')} />
      </Row>
      <Row>
        {(['source', 'header'] as const).map((part) => {
          const name = part === 'source' ? 'fopid.c' : 'fopid.h';
          return (
            <Button
              key={part}
              primary={part === 'source'}
              disabled={status !== 'done'}
              onClick={() => result && download(name, result.code[part])}
            >
              Download {name}
            </Button>
          );
        })}
      </Row>
    </>
  );
  return (
    <Frame playground={playgrounds.fopid} computation={computation} controls={controls}>
      {result && <FindingsView findings={result} />}
    </Frame>
  );
}
