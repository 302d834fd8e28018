import type { ComponentProps, ReactNode } from 'react';

/** A small button in the theme's style. */
export function Button({ primary, ...props }: ComponentProps<'button'> & { primary?: boolean }): ReactNode {
  return (
    <button
      type="button"
      className={`button button--sm button--${primary ? 'primary' : 'secondary'}`}
      {...props}
    />
  );
}
