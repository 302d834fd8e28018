import type { Figure } from '@mor/plot';

/** One thing that an example prints or shows. */
export type Output =
  { type: 'text' | 'warning' | 'error'; text: string } | { type: 'figure'; figure: Figure };
