/** What an example may import. Each package loads when it is first used. */
export const packages: Readonly<Record<string, () => Promise<object>>> = {
  '@mor/balanced': () => import('@mor/balanced'),
  '@mor/discrete-2d': () => import('@mor/discrete-2d'),
  '@mor/fopid': () => import('@mor/fopid'),
  '@mor/fopid/runtime': () => import('@mor/fopid/runtime'),
  '@mor/fractional': () => import('@mor/fractional'),
  '@mor/h2opt': () => import('@mor/h2opt'),
  '@mor/h2opt/bilinear': () => import('@mor/h2opt/bilinear'),
  '@mor/h2opt/quadratic': () => import('@mor/h2opt/quadratic'),
  '@mor/io': () => import('@mor/io'),
  '@mor/linalg': () => import('@mor/linalg'),
  '@mor/lti': () => import('@mor/lti'),
  '@mor/plot': () => import('@mor/plot'),
  '@mor/plot/static': () => import('@mor/plot/static'),
  '@mor/reduce': () => import('@mor/reduce'),
};
