import type { Figure } from '@mor/plot';
import type { MountedFigure } from '@mor/plot/dom';
import { type ReactNode, useEffect, useRef } from 'react';

/** Draws a figure at the width of its place. The plotting library loads with the first one. */
export function FigureView({ figure }: { figure: Figure }): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const latest = useRef(figure);
  const mounted = useRef<MountedFigure>(null);

  useEffect(() => {
    latest.current = figure;
    mounted.current?.update(figure);
  }, [figure]);
  useEffect(() => {
    void import('@mor/plot/dom').then(({ mountFigure }) => {
      if (container.current) mounted.current ??= mountFigure(container.current, latest.current);
    });
    return () => {
      mounted.current?.remove();
      mounted.current = null;
    };
  }, []);
  return (
    <div
      ref={container}
      data-figure
      data-columns={figure.columns}
      data-rows={figure.stacks[0]?.panels.length}
    />
  );
}
