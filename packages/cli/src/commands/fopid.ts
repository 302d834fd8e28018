import {
  closedLoop,
  designFopid,
  type DesignFopidOptions,
  exportC,
  type FirbtDesign,
  type FopidDesign,
  fopidMethods,
  type LoopReport,
} from '@mor/fopid';
import { encodeModel } from '@mor/io';
import { Outputs } from '../files/outputs.js';
import type { CodeFlags, FileFlags } from '../grammar/flags.js';
import type { Range } from '../grammar/values.js';
import type { Printer } from '../printer.js';
import { counted, figure, table, yesOrNo } from '../text/format.js';
import { loopTable } from '../text/loop.js';
import { span } from '../text/phrases.js';
import { UsageError } from '../usage-error.js';

interface Flags
  extends FileFlags, CodeFlags, Omit<DesignFopidOptions, 'sampleTime' | 'tolerance' | 'plant' | 'method'> {
  readonly method?: string;
  readonly tol?: number;
  readonly plant?: string;
  readonly plantTs?: number;
  readonly duration?: number;
  readonly limits?: Range;
  readonly antiWindup: boolean;
  readonly output?: string;
  readonly header?: string;
  readonly report?: string;
}

type Design = FopidDesign & Partial<FirbtDesign>;

function requestOf(flags: Flags): DesignFopidOptions {
  const {
    kp,
    ki,
    kd,
    lambda,
    mu,
    ts: sampleTime,
    order,
    tol: tolerance,
    length,
    band,
    method: name = 'firbt',
  } = flags;
  if (sampleTime === undefined) throw new UsageError("Give the controller's sample time, such as --ts 0.01.");
  if ([kp, ki, kd].every((gain) => gain === undefined))
    throw new UsageError('Give at least one gain: --kp, --ki or --kd.');
  const method = fopidMethods.find((known) => known === name.toLowerCase());
  if (!method)
    throw new UsageError(`There is no method "${name}" for fopid. There are: ${fopidMethods.join(', ')}.`);
  if (flags.plant === undefined && (flags.duration ?? flags.plantTs) !== undefined)
    throw new UsageError('--duration and --plant-ts belong to the closed loop. Give --plant too.');
  const { timeVarying, taper, filterBand, discretization, integralOrder, derivativeOrder } = flags;
  return {
    ...{ kp, ki, kd, lambda, mu, sampleTime, order, tolerance, length, band, method },
    ...{ timeVarying, taper, filterBand, discretization, integralOrder, derivativeOrder },
  };
}

function summary(design: Design, written: readonly string[]): string {
  const { method, order, firOrder, error, length, taper, integratorGain, stable, loop } = design;
  const facts = table([
    [
      'Method',
      [method, length && `memory of ${length} samples`, taper && taper !== 'none' && `taper ${taper}`]
        .filter(Boolean)
        .join(', '),
    ],
    ['Order', firOrder === undefined ? String(order) : `${firOrder} (${counted(order, 'state')} in all)`],
    ['Error', `${figure(error.relative)} relative, at worst (${span(error.band, 'rad/s')}; an estimate)`],
    ['Integrator gain', integratorGain === 0 ? 'no integrator' : figure(integratorGain)],
    ['Stable', `${yesOrNo(stable)}${stable && integratorGain !== 0 ? ', apart from the integrator' : ''}`],
    ['Written', written.join(', ') || 'nothing; -o FILE saves the controller'],
  ]);
  return loop ? `${facts}\n\n${table(loopTable(loop))}` : facts;
}

function asData(design: Design): object {
  const {
    method,
    order,
    firOrder,
    error,
    integratorGain,
    stable,
    stabilityMargin,
    parameters,
    length,
    taper,
    loop,
  } = design;
  const brief = (report: LoopReport): object => ({ ...report, output: undefined, control: undefined });
  return {
    ...{ method, order: firOrder ?? order, states: order, error, integratorGain, stable, stabilityMargin },
    ...{
      parameters,
      length,
      taper,
      loop: loop && { exact: brief(loop.exact), reduced: brief(loop.reduced) },
    },
  };
}

/** `mor fopid`. */
export async function main(_operands: string[], flags: Flags, printer: Printer): Promise<void> {
  const request = requestOf(flags);
  const { precision, name, limits, antiWindup, duration } = flags;
  const outputs = new Outputs([flags.plant]);
  const output = await outputs.claim(flags.output, ['c', 'mat', 'json', 'npz']);
  const header = await outputs.claim(flags.header, ['h']);
  const report = await outputs.claim(flags.report, ['html', 'htm']);
  if (output?.format !== 'c' && (limits || precision || name || !antiWindup) && !header)
    printer.warn([
      '--limits, --no-anti-windup, --precision and --name apply only to generated C, and none is written.',
    ]);
  const plant =
    flags.plant === undefined
      ? undefined
      : await (
          await import('../files/inputs.js')
        ).openPlant(flags.plant, { ...flags, ts: flags.plantTs }, printer);

  printer.begin('approximating the controller');
  const found = designFopid({ ...request, plant, onProgress: printer.onProgress });
  const design =
    plant && duration !== undefined ? { ...found, loop: closedLoop(found, plant, { duration }) } : found;
  printer.warn(design.warnings);

  const code = (): ReturnType<typeof exportC> => exportC(design, { precision, name, limits, antiWindup });
  await outputs.write(
    output && {
      ...output,
      contents: output.format === 'c' ? code().source : encodeModel(design.model, output.format),
    },
    header && { ...header, contents: code().header },
    report && {
      ...report,
      contents: (await import('../report/fopid.js')).fopidReport(design, request.tolerance, printer),
    },
  );
  const paths = { output: output?.path ?? null, header: header?.path ?? null, report: report?.path ?? null };
  printer.result({ ...asData(design), warnings: printer.warnings, ...paths }, () =>
    summary(
      design,
      Object.values(paths).filter((path) => path !== null),
    ),
  );
}
