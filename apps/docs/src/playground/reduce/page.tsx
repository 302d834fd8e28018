import { examples, type MethodInfo, methods, type ModelDescription } from '@mor/reduce';
import { type ReactNode, useState } from 'react';
import { useComputation } from '../../compute/use-computation';
import { playgrounds } from '../catalogue';
import { Checkbox, Select, Slider, useSettings } from '../controls';
import { FindingsView } from '../findings-view';
import { Frame } from '../frame';
import { SourcePicker } from '../source-picker';
import { FocusFields } from './focus-fields';
import { ReadingFields } from './reading-fields';
import type { ReduceRequest } from './request';
import { Takeaway } from './takeaway';
import type { ReduceFindings } from './task';

const startWorker = (): Worker => new Worker(new URL('./worker.ts', import.meta.url));

const LARGEST_ORDER = 60;
const efforts = [
  ['low', 'Low: follows the slider'],
  ['medium', 'Medium'],
  ['high', 'High: the least error'],
] as const;

/** Whether the method serves the model, and needs no other focus than the chosen one. */
function suits(method: MethodInfo, { focus }: ReduceRequest, model?: ModelDescription): boolean {
  const { kind = 'state-space', sampleTime = 0 } = model ?? {};
  return (
    method.models.includes(kind) &&
    method.time !== (sampleTime > 0 ? 'continuous' : 'discrete') &&
    (!method.needsFocus || method.focus.some((part) => part === focus))
  );
}

export default function ReducePage(): ReactNode {
  const { settings, update, bind } = useSettings<ReduceRequest>({
    source: 'penzl',
    reading: {},
    focus: 'everything',
    method: 'auto',
    effort: 'low',
    keepDc: false,
    order: 8,
  });
  const subject = JSON.stringify({ ...settings, order: undefined });
  const computation = useComputation<ReduceRequest, ReduceFindings>(startWorker, settings, subject);
  const { result, status } = computation;
  // The controls keep their ranges while a request for the same model fails.
  const [last, setLast] = useState(result);
  if (result && result !== last) setLast(result);
  const model = JSON.stringify(last?.served.source) === JSON.stringify(settings.source) ? last : undefined;
  const largestOrder = Math.min(LARGEST_ORDER, model?.largestOrder ?? Infinity);

  const controls = (
    <>
      <SourcePicker
        label="Model"
        examples={examples.map(({ name, title }) => [name, `${name}: ${title}`] as const)}
        drop={{
          label: 'Drop or choose a model',
          hint: '.mat, .npz, .json, or a .mtx or .csv for each matrix',
          multiple: true,
        }}
        value={settings.source}
        onChange={(source) =>
          update({
            source,
            reading: {},
            method: 'auto',
            ...(typeof source === 'string' && { focus: 'everything', keepDc: false }),
          })
        }
      />
      {typeof settings.source !== 'string' && <ReadingFields key={settings.source.id} {...bind('reading')} />}
      <FocusFields
        value={settings}
        frequency={model?.typicalFrequency}
        onChange={(change) => update(change.focus ? { ...change, method: 'auto' } : change)}
      />
      <Select
        label="Method"
        options={methods
          .filter((method) => suits(method, settings, model?.description))
          .map(({ name, title }) => [name, `${name}: ${title}`] as const)}
        {...bind('method')}
      />
      {settings.method === 'auto' && <Select label="Effort" options={efforts} {...bind('effort')} />}
      <Checkbox label="Keep the DC gain" {...bind('keepDc')} />
      <Slider
        label="Order"
        min={1}
        max={largestOrder}
        {...bind('order')}
        value={Math.min(settings.order, largestOrder)}
      />
    </>
  );
  return (
    <Frame playground={playgrounds.reduce} computation={computation} controls={controls}>
      {result && (
        <>
          <FindingsView findings={result} />
          <Takeaway result={result} current={status === 'done'} />
        </>
      )}
    </Frame>
  );
}
