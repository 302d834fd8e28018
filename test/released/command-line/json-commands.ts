// The command lines whose JSON a release records. Add one for each new command, kind of model or group of keys.

const ladder = 'example:rlc-ladder:4';
const fractional = 'example:fractional-rod:6';
const bilinear = 'example:bilinear-rod:6';
const quadratic = 'example:chain-energy:3';
const kernel = 'example:gaussian:5';
const roesser = '~/roesser.json';
const pid = 'fopid --kp 1 --ki 2 --kd 0.1 --lambda 0.8 --mu 0.5 --ts 0.01';
const shortPid = `${pid} --length 200 --order 4`;

/** A model of each kind that can be reduced, with an order for it. */
const reducible = [
  [ladder, '4'],
  [fractional, '3'],
  [bilinear, '3'],
  [quadratic, '4'],
  [roesser, '1,1'],
  [kernel, '1,1'],
];

export const jsonCommands: readonly string[] = [
  ...reducible.flatMap(([model, order], k) => [
    `info ${model}`,
    `hsv ${model}`,
    `norm ${model}`,
    `reduce ${model} --order ${order} --effort low`,
    `reduce ${model} --order ${order} --method bt -o ~/reduced-${k}.json`,
    `compare ${model} ~/reduced-${k}.json`,
    `convert ${model} ~/converted-${k}.mat --model`,
    `simulate ${model} --samples 5`,
  ]),
  'info ~/image-filter.json',
  'convert ~/image-filter.json ~/filter.npz --model',
  'simulate ~/image-filter.json --samples 5',
  'convert ~/state-space.json ~/variables.npz',
  `simulate ${ladder} --samples 5 -o ~/response.csv`,
  `simulate ${kernel} --samples 5 -o ~/image.csv`,
  'info example:heat:4 --solver sparse',

  `reduce ${ladder} --tol 0.5 --method bt --report ~/reduction.html`,
  `reduce ${ladder} --order 4 --method bt --band 0.1:1`,
  `reduce ${ladder} --order 4 --method prbt --set technique=residualize --keep dc,passive,stable`,
  ...['irka', 'bst', 'fmr-bt'].map((method) => `reduce ${ladder} --order 4 --method ${method}`),
  `reduce ${ladder} --order 4 --method tlrhmora --window 0:5`,
  `reduce ${ladder} --order 4 --method bt --plant example:rlc-ladder:2`,
  `reduce ${ladder} --order 4 --plant example:rlc-ladder:2 --effort low`,
  `reduce ${fractional} --order 3 --method rational --set length=200`,
  `reduce ${bilinear} --order 2 --method irka`,
  `reduce ${quadratic} --order 2 --method irka`,

  `${shortPid} -o ~/pid.c --header ~/pid.h`,
  `${shortPid} --plant example:rlc-ladder:1 --duration 1 --report ~/pid.html`,
  ...['firbt', 'firbt-tv'].map((method) => `${shortPid} --method ${method}`),
  ...['oustaloup', 'modified-oustaloup', 'tustin-cfe', 'euler-pse'].map(
    (method) => `${pid} --order 10 --method ${method}`,
  ),

  'methods',
  'methods flbt',
  'examples',
];
