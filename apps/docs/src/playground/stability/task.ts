import {
  fractionalImpulseResponse,
  fractionalStability,
  fractionalStateSpace,
  stabilityContour,
  stableOrderRange,
} from '@mor/fractional';
import { decodeFile } from '@mor/io';
import { DenseMatrix, MorError } from '@mor/linalg';
import { lineFigure, poleFigure } from '@mor/plot';
import { brief, type Findings } from '../findings';

export interface StabilityRequest {
  /** The matrix A as text, a row on each line. */
  readonly matrix: string;
  readonly alpha: number;
  /** In samples; `Infinity` keeps them all. */
  readonly memory: number;
  readonly normalized: boolean;
}

export interface StabilityFindings extends Findings {
  readonly summary: string;
}

const SAMPLES = 80;

export async function judgeStability(request: StabilityRequest): Promise<StabilityFindings> {
  const { alpha, normalized } = request;
  const A = await readMatrix(request.matrix);
  const B = DenseMatrix.generate(A.rows, 1, () => 1);
  const system = fractionalStateSpace({ A, B, C: B.transpose(), alpha });
  const memory = request.memory === Infinity ? {} : { memory: request.memory, normalized };
  const { verdict, fPoles, summary } = fractionalStability(system, memory);
  const range = stableOrderRange(system);
  const pulse = fractionalImpulseResponse(system, { length: SAMPLES, ...memory });
  return {
    summary,
    facts: {
      Verdict: verdict,
      'Least margin': brief(fPoles[0].margin),
      'Stable with full memory': range ? `${brief(range[0])} < α < ${brief(range[1])}` : 'for no α',
    },
    warnings: [],
    figures: [
      poleFigure(
        { 'f-poles': fPoles.map(({ value }) => value) },
        { contour: stabilityContour(alpha, memory), title: 'The f-poles and the stable region' },
      ),
      lineFigure({
        series: { 'sum of the states': pulse.data },
        xLabel: 'Sample',
        yLabel: 'Output',
        title: 'Response to a pulse on every state',
      }),
    ],
  };
}

async function readMatrix(text: string): Promise<DenseMatrix> {
  const { variables } = await decodeFile(new TextEncoder().encode(text), { name: 'A' });
  const [value] = variables.values();
  if (value?.type === 'dense' && !value.im)
    return new DenseMatrix(value.shape[0] ?? 1, value.shape[1] ?? 1, value.re);
  throw new MorError('invalid-argument', 'Write A as real numbers, a row on each line.');
}
