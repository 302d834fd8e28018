export interface Playground {
  readonly title: string;
  readonly summary: string;
  readonly path: string;
  /** The page of the package behind it. */
  readonly manual: string;
}

export const playgrounds = {
  reduce: {
    title: 'Reduce a model',
    summary: 'Drop a model file, say what matters, and drag the order while the error follows.',
    path: '/playground',
    manual: '/docs/packages/reduce',
  },
  fopid: {
    title: 'Fractional PID',
    summary: 'Tune a fractional PID on a DC motor, compare it with its low-order form, and take the C code.',
    path: '/playground/fractional-pid',
    manual: '/docs/packages/fopid',
  },
  stability: {
    title: 'Fractional stability',
    summary:
      'Move the order of a discrete fractional system and see its f-poles enter and leave the stable region.',
    path: '/playground/fractional-stability',
    manual: '/docs/packages/fractional',
  },
  image: {
    title: '2-D filter',
    summary: 'Replace a large convolution kernel by a small recursive filter, and try both on a picture.',
    path: '/playground/image-filter',
    manual: '/docs/packages/discrete-2d',
  },
} satisfies Record<string, Playground>;
