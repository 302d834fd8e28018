/** The names that {@link designFopid} takes as `method`. */
export const fopidMethods = [
  'firbt',
  'firbt-tv',
  'oustaloup',
  'modified-oustaloup',
  'tustin-cfe',
  'euler-pse',
] as const;

/** One of {@link fopidMethods}. */
export type FopidMethod = (typeof fopidMethods)[number];
