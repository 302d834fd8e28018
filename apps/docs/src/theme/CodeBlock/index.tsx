import type { Props } from '@theme/CodeBlock';
import CodeBlock from '@theme-original/CodeBlock';
import type { ReactNode } from 'react';
import { LiveExample } from '../../live/live-example';

/** A block fenced `js live` becomes a live example; any other stays a listing. */
export default function LiveOrPlainCodeBlock(props: Props): ReactNode {
  const { metastring, children } = props;
  if (metastring !== 'live' || typeof children !== 'string') return <CodeBlock {...props} />;
  return <LiveExample key={children} listing={children.trimEnd()} />;
}
