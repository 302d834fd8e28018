import type { Option } from 'commander';
import type { Printer } from '../printer.js';
import { choice, codeFlags, fileFlags, flag, focusFlags, group, solverFlags } from './flags.js';
import * as values from './values.js';

/** A command as the parser and the help know it. */
export interface CommandSyntax {
  readonly syntax: string;
  readonly summary: string;
  readonly details?: string;
  readonly flags: readonly Option[];
  /** Arguments that follow the command's name. */
  readonly examples: readonly string[];
  load(): Promise<{ main(operands: string[], flags: never, printer: Printer): Promise<void> | void }>;
}

const reportFlag = (): Option => flag('--report <file>', 'a self-contained HTML page with the evidence');

function reduceFlags(): Option[] {
  return [
    ...group(
      'The size (one of the two)',
      flag(
        '--order <n>',
        'the states of the result, unstable ones included; 4,4 for a 2-D model',
        values.order,
      ).conflicts('tol'),
      flag('--tol <error>', 'the relative error to meet, with the least order found', values.tolerance),
    ),
    ...group(
      'Results',
      flag('-o, --output <file>', 'the reduced model: .mat, .json, .npz or .c'),
      reportFlag(),
    ),
    ...focusFlags({ norm: true }),
    ...group(
      'What matters',
      flag('--keep <properties>', 'some of dc,passive,stable; verified on the result', values.properties),
      flag('--allow-unstable', 'accept a result with unstable poles of its own'),
      flag('--plant <model>', 'makes the model a controller, in the loop u = -K y with this plant'),
    ),
    ...group(
      'Computing',
      flag('--method <name>', 'auto (the default), bt, spa, irka, ...; see "mor methods"'),
      flag('--set <name=value>', 'a parameter of the method; may be repeated', values.parameter),
      choice('--effort <level>', 'how much auto tries; default: medium', ['low', 'medium', 'high']),
    ),
    ...solverFlags({ boundary: true }),
    ...fileFlags(),
    ...codeFlags({ precision: 'double', name: 'model' }),
  ];
}

function fopidFlags(): Option[] {
  return [
    ...group(
      'The controller (with --ts)',
      flag('--kp <gain>', 'default: 0', values.real),
      flag('--ki <gain>', 'default: 0', values.real),
      flag('--kd <gain>', 'default: 0', values.real),
      flag('--lambda <order>', 'of the integral, above 0 and below 3; default: 1', values.real),
      flag('--mu <order>', 'of the derivative, above 0 and below 3; default: 1', values.real),
    ),
    ...group(
      'The approximation',
      flag(
        '--order <k>',
        'the order of the reduced filter, without the integrator; default: 10',
        values.whole,
      ).conflicts('tol'),
      flag('--tol <error>', 'the largest relative error on the band', values.tolerance),
      flag('--length <samples>', 'the memory that is approximated; default: 10000', values.whole),
      flag('--band <lo:hi>', 'where the error is measured, in rad/s or with Hz', values.band),
      flag(
        '--method <name>',
        'firbt (the default), firbt-tv, oustaloup, modified-oustaloup, tustin-cfe or euler-pse',
      ),
      flag('--time-varying', 'firbt: let ki and kd change while the controller runs'),
      choice('--taper <name>', 'firbt: fade the end of the memory out', ['none', 'half-cosine']),
      flag('--filter-band <lo:hi>', 'oustaloup: the range of the poles and zeros', values.band),
      choice('--discretization <rule>', 'oustaloup; default: backward-euler', ['backward-euler', 'zoh']),
      flag('--integral-order <n>', 'tustin-cfe: the states of the integral', values.whole),
      flag('--derivative-order <n>', 'tustin-cfe: the states of the derivative', values.whole),
    ),
    ...group(
      'The closed loop',
      flag('--plant <model>', 'compare the exact and the reduced controller around this plant'),
      flag('--plant-ts <seconds>', 'the sample time of a plant file that has none', values.seconds),
      flag(
        '--duration <seconds>',
        'of the step response; default: five periods of the crossover',
        values.seconds,
      ),
    ),
    ...group('Results', flag('-o, --output <file>', 'the controller: .c, .mat, .json or .npz'), reportFlag()),
    ...codeFlags({ precision: 'float', name: 'fopid' }),
    ...group(
      'Writing C',
      flag('--header <file>', 'also write the declarations, as a .h file'),
      flag('--limits <lo:hi>', 'the range of the output, such as -12:12', values.limits),
      flag('--no-anti-windup', 'let the integral run on at a limit'),
    ),
    ...fileFlags(),
  ];
}

function simulateFlags(): Option[] {
  return [
    flag(
      '-i, --input <signal>',
      'step (the default), impulse, or a file with a column for each input and perhaps one for time',
    ),
    flag('--step', 'the same as --input step').conflicts(['input', 'impulse']),
    flag('--impulse', 'the same as --input impulse').conflicts('input'),
    flag('--duration <seconds>', 'the last time; default: until the response has settled', values.seconds),
    flag('--samples <n>', 'the number of times; for a 2-D model, the side of the image', values.whole),
    flag('--dt <seconds>', 'the spacing of an input file that has no times', values.seconds).conflicts(
      'duration',
    ),
    flag('--initial-state <x1,x2,...>', 'with no input, this gives the free response', values.reals),
    choice('--hold <shape>', 'the input between samples; default: zoh', ['zoh', 'linear']),
    flag('-o, --output <file>', '.csv, .mat, .npz, .json or .png; default: CSV on standard output'),
    ...solverFlags({ boundary: false }),
    ...fileFlags(),
  ];
}

/** Every command. */
export function commands(): CommandSyntax[] {
  return [
    {
      syntax: 'info <model>',
      summary: 'Show the kind, size and stability of a model',
      flags: [...solverFlags({ boundary: false }), ...fileFlags()],
      examples: ['plant.mat', 'matrices/ --ts 0.01', 'results.mat --names A=Ared,B=Bred,C=Cred --json'],
      load: () => import('../commands/info.js'),
    },
    {
      syntax: 'hsv <model>',
      summary: 'Show the Hankel singular values',
      details: 'They are those of the stable part, and tell how far the model can be reduced.',
      flags: [
        flag('--count <n>', 'how many to print; default: 30, and all with --json', values.whole),
        ...solverFlags({ boundary: true }),
        ...fileFlags(),
      ],
      examples: ['example:penzl', 'plant.mat --json'],
      load: () => import('../commands/hsv.js'),
    },
    {
      syntax: 'norm <model>',
      summary: 'Show the H2 and H-infinity norms',
      flags: [...focusFlags({ norm: false }), ...solverFlags({ boundary: false }), ...fileFlags()],
      examples: ['example:penzl', 'plant.mat --band 50:60Hz'],
      load: () => import('../commands/norm.js'),
    },
    {
      syntax: 'response <model>',
      summary: 'Show the frequency response, by direct solves',
      details:
        'It is computed on the matrices as given, and every reported error and norm is checked against it.',
      flags: [
        flag(
          '--frequencies <w1,w2,...>',
          'in rad/s or with a unit: 0,1,10 or 50,60Hz',
          values.frequencyList,
        ).conflicts(['band', 'count']),
        flag(
          '--band <lo:hi>',
          'a logarithmic grid, with the resonances; default: round the poles',
          values.band,
        ),
        flag('--count <n>', 'the size of that grid; default: 100', values.whole),
        flag('-o, --output <file>', '.csv or .json; default: a table on standard output'),
        ...fileFlags(),
      ],
      examples: ['example:penzl --frequencies 0,100,200', 'plant.mat --band 1:100Hz -o response.csv'],
      load: () => import('../commands/response.js'),
    },
    {
      syntax: 'reduce <model>',
      summary: 'Reduce a model, and measure the error',
      details: 'By default it tries the methods that suit the request, and returns the best stable result.',
      flags: reduceFlags(),
      examples: [
        'example:penzl --method bt --order 20 -o small.mat',
        'plant.mat --band 9:12 --tol 1e-3 -o small.mat --report small.html',
        'plant.mat --order 8 --input-weight lowpass:2:5Hz --keep dc',
        'plant.mat --order 8 --method irka --set maxIterations=200',
        'controller.mat --plant plant.mat --order 4 -o small.json',
        'example:gaussian --order 4,4',
      ],
      load: () => import('../commands/reduce.js'),
    },
    {
      syntax: 'compare <full> <reduced...>',
      summary: 'Measure reduced models against the full one',
      flags: [...focusFlags({ norm: true }), ...solverFlags({ boundary: false }), ...fileFlags()],
      examples: ['plant.mat bt.mat irka.mat', 'plant.mat small.mat --band 9:12 --json'],
      load: () => import('../commands/compare.js'),
    },
    {
      syntax: 'convert <in> <out>',
      summary: 'Write the numbers of a file in another format',
      details: 'The extension chooses: .mat, .npz, .json, .csv for one matrix, or .c for a discrete model.',
      flags: [
        flag('--only <variables>', 'convert only these, such as A,B', values.words),
        flag(
          '--model',
          'write the model alone, under our names; --variable, --names and --kind imply it',
        ).conflicts('only'),
        ...fileFlags(),
        ...codeFlags({ precision: 'double', name: 'model' }),
      ],
      examples: [
        'plant.mat plant.npz',
        'plant.mat A.csv --only A',
        'example:heat:100 heat.mat',
        'filter.json filter.c --ts 0.001',
      ],
      load: () => import('../commands/convert.js'),
    },
    {
      syntax: 'simulate <model>',
      summary: 'Compute the response to a step, an impulse or a file',
      details: 'The input of a 2-D model is an image: a PNG, or a file with one matrix.',
      flags: simulateFlags(),
      examples: [
        'example:rlc-ladder --duration 20',
        'small.mat --input u.csv -o y.csv',
        'example:gaussian --input photo.png -o blurred.png',
      ],
      load: () => import('../commands/simulate.js'),
    },
    {
      syntax: 'fopid',
      summary: 'Turn a fractional PID controller into a small one, or into C',
      details: 'The controller is kp + ki / s^lambda + kd s^mu, sampled every --ts seconds.',
      flags: fopidFlags(),
      examples: [
        '--kp 1 --ki 2 --kd 0.1 --lambda 0.8 --mu 0.5 --ts 0.01 --order 10 -o pid.c',
        '--kp 1 --ki 2 --lambda 0.8 --ts 1ms --tol 1% --limits -12:12 -o pid.c',
        '--kp 1 --ki 2 --lambda 0.8 --ts 0.01 --plant motor.mat --report pid.html',
      ],
      load: () => import('../commands/fopid.js'),
    },
    {
      syntax: 'methods [name]',
      summary: 'List the reduction methods, or describe one',
      flags: [],
      examples: ['', 'flbt', '--json'],
      load: () => import('../commands/methods.js'),
    },
    {
      syntax: 'examples',
      summary: 'List the example models',
      flags: [],
      examples: ['', '--json'],
      load: () => import('../commands/examples.js'),
    },
  ];
}
