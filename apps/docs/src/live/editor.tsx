import { usePrismTheme } from '@docusaurus/theme-common';
import { Highlight } from 'prism-react-renderer';
import { type ReactNode, useId } from 'react';
import SimpleEditor from 'react-simple-code-editor';
import styles from './live.module.css';

interface Props {
  source: string;
  onChange: (source: string) => void;
  onRun: () => void;
}

/** Highlighted JavaScript to edit. Tab leaves it, as it does any field; Ctrl+Enter or ⌘+Enter runs it. */
export function Editor({ source, onChange, onRun }: Props): ReactNode {
  const id = useId();
  const theme = usePrismTheme();
  const highlight = (code: string): ReactNode => (
    <Highlight code={code} language="javascript" theme={theme}>
      {({ tokens, getTokenProps }) =>
        tokens.map((line, row) => (
          <span key={row}>
            {line.map((token, column) => !token.empty && <span key={column} {...getTokenProps({ token })} />)}
            {'\n'}
          </span>
        ))
      }
    </Highlight>
  );
  return (
    <div
      className={styles.editor}
      style={{ color: theme.plain.color, background: theme.plain.backgroundColor }}
    >
      <label className={styles.hidden} htmlFor={id}>
        Example code
      </label>
      <SimpleEditor
        className={styles.text}
        textareaId={id}
        value={source}
        onValueChange={onChange}
        highlight={highlight}
        padding={16}
        ignoreTabKey
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
          event.preventDefault();
          onRun();
        }}
      />
    </div>
  );
}
