import {
  fractionalImpulseResponse,
  fractionalStability,
  type FractionalStateSpace,
  fractionalStateSpace,
  type MemoryOptions,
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
  const pulse = pulseResponse(system, memory, SAMPLES);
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
        series: { 'sum of the states': pulse },
        xLabel: 'Sample',
        yLabel: 'Output',
        title: 'Response to a pulse on every state',
      }),
    ],
  };
}

/** A response that would overflow is cut short. */
function pulseResponse(system: FractionalStateSpace, memory: MemoryOptions, length: number): Float64Array {
  try {
    return fractionalImpulseResponse(system, { length, ...memory }).data;
  } catch (error) {
    if (error instanceof MorError && error.code === 'overflow' && length > 1)
      return pulseResponse(system, memory, length >> 1);
    throw error;
  }
}

async function readMatrix(typed: string): Promise<DenseMatrix> {
  // MATLAB's [1 2; 3 4] serves too.
  const text = /^\s*\[([^[]*)\]\s*$/.exec(typed)?.[1].replaceAll(';', '\n') ?? typed;
  const { variables } = await decodeFile(new TextEncoder().encode(text), { name: 'A' });
  const [value] = variables.values();
  if (value?.type === 'dense' && !value.im)
    return new DenseMatrix(value.shape[0] ?? 1, value.shape[1] ?? 1, value.re);
  throw new MorError('invalid-argument', 'Write A as real numbers, a row on each line.');
}
