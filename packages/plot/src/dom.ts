import type { Figure } from './figure.js';
import { drawFigure, type RenderOptions } from './render/layout.js';

export type { RenderOptions };

/** A figure in a page. */
export interface MountedFigure {
  /** Shows another figure in its place. */
  update(figure: Figure): void;
  /** Takes the figure out and stops following the container. */
  remove(): void;
}

/** Draws a figure as an SVG element of the current page. */
export function renderFigure(figure: Figure, options: RenderOptions = {}): SVGSVGElement {
  return drawFigure(figure, document, options);
}

/** Fills a container with a figure, and draws it anew whenever the container's width changes. */
export function mountFigure(container: HTMLElement, initial: Figure): MountedFigure {
  let figure = initial;
  let width = 0;
  let pending = 0;
  const draw = (): void => {
    width = container.clientWidth;
    // A hidden container has no width yet.
    container.replaceChildren(drawFigure(figure, container.ownerDocument, { width: width || undefined }));
  };
  draw();
  // Drawing changes the height, which an observer may not do inside its own callback.
  const observer = new ResizeObserver(() => {
    cancelAnimationFrame(pending);
    if (container.clientWidth !== width) pending = requestAnimationFrame(draw);
  });
  observer.observe(container);
  return {
    update(next) {
      figure = next;
      draw();
    },
    remove() {
      cancelAnimationFrame(pending);
      observer.disconnect();
      container.replaceChildren();
    },
  };
}
