import type { ReactNode } from 'react';
import { useComputation } from '../../compute/use-computation';
import { playgrounds } from '../catalogue';
import { Select, Slider, useSettings } from '../controls';
import { FindingsView } from '../findings-view';
import { Frame } from '../frame';
import styles from '../playground.module.css';
import { SourcePicker } from '../source-picker';
import { Picture } from './picture';
import { kernels, pictures, type Sample } from './samples';
import type { ImageFindings, ImageRequest } from './task';

const startWorker = (): Worker => new Worker(new URL('./worker.ts', import.meta.url));

function optionsOf<Name extends string>(samples: Record<Name, Sample>): [Name, string][] {
  return (Object.keys(samples) as Name[]).map((name) => [name, samples[name].label]);
}

export default function ImagePage(): ReactNode {
  const { settings, bind } = useSettings<ImageRequest>({
    picture: 'shapes',
    kernel: 'lens',
    size: 31,
    order: 3,
  });
  const computation = useComputation<ImageRequest, ImageFindings>(startWorker, settings);
  const { result } = computation;
  const controls = (
    <>
      <SourcePicker
        label="Picture"
        examples={optionsOf(pictures)}
        drop={{ label: 'Drop or choose a picture', hint: 'PNG, JPEG or WebP', accept: 'image/*' }}
        {...bind('picture')}
      />
      <Select label="Kernel" options={optionsOf(kernels)} {...bind('kernel')} />
      <Slider label="Kernel size in pixels" min={9} max={61} step={2} {...bind('size')} />
      <Slider label="Order in each direction" min={1} max={8} {...bind('order')} />
    </>
  );
  return (
    <Frame playground={playgrounds.image} computation={computation} controls={controls}>
      {result && (
        <FindingsView findings={result}>
          <div className={styles.pictures}>
            {Object.entries(result.images).map(([caption, image]) => (
              <Picture key={caption} caption={caption} image={image} />
            ))}
          </div>
        </FindingsView>
      )}
    </Frame>
  );
}
