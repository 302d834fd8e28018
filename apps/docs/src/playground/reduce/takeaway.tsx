import type { WriteFormat } from '@mor/io';
import CodeBlock from '@theme/CodeBlock';
import { type ReactNode, useState } from 'react';
import { Button } from '../../components/button';
import { Row, Select } from '../controls';
import { download } from '../download';
import styles from '../playground.module.css';
import { equivalentCode, equivalentCommand } from './equivalent';
import type { ReduceFindings } from './task';

const formats = [
  ['mat', 'MATLAB, Octave'],
  ['npz', 'NumPy'],
  ['json', 'JSON'],
  ['c', 'C99'],
] as const;

/** The reduced model as a file, and the code and the command that make the same file. */
export function Takeaway({ result, current }: { result: ReduceFindings; current: boolean }): ReactNode {
  const { files, served } = result;
  const [chosen, setChosen] = useState<WriteFormat>('mat');
  const format = files[chosen] ? chosen : 'mat';
  const bytes = files[format];
  return (
    <div className={styles.takeaway}>
      <Row>
        <Select
          label="Format"
          options={formats.filter(([name]) => files[name])}
          value={format}
          onChange={setChosen}
        />
        <Button primary disabled={!current} onClick={() => bytes && download(`reduced.${format}`, bytes)}>
          Download reduced.{format}
        </Button>
      </Row>
      <CodeBlock language="bash" title="The same on the command line">
        {equivalentCommand(served, format)}
      </CodeBlock>
      <CodeBlock language="js" title="The same in Node">
        {equivalentCode(served, format)}
      </CodeBlock>
    </div>
  );
}
