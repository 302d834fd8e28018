import {
  add,
  type DenseMatrix,
  identity,
  innerProduct,
  scale,
  subtract,
  timesTranspose,
  zeros,
} from '@mor/linalg';

/** A cost with its gradient, which is computed only for the points that are accepted. */
export interface Evaluation {
  readonly cost: number;
  gradient(): DenseMatrix;
}

/** Where a descent ended. */
export interface Descent<Point> {
  readonly point: Point;
  readonly steps: number;
}

const sufficientDecrease = 1e-4;
const halvings = 16;

/**
 * BFGS from x = 0, in variables whose Hessian is near the identity. The cost never rises. It ends after
 * `maxSteps`, or when a step promises less than `negligible` or finds nothing lower.
 *
 * @param evaluate - Returns nothing outside the domain.
 */
export function descend<Point extends Evaluation>(
  origin: Point,
  evaluate: (x: DenseMatrix) => Point | undefined,
  { maxSteps, negligible }: { readonly maxSteps: number; readonly negligible: number },
): Descent<Point> {
  let [point, gradient, steps] = [origin, origin.gradient(), 0];
  let x = zeros(gradient.rows, 1);
  let inverseHessian = identity(gradient.rows);
  while (steps < maxSteps) {
    const direction = scale(inverseHessian.mmul(gradient), -1);
    const slope = innerProduct(gradient, direction);
    if (!(-slope > negligible)) break;
    const found = lineSearch(point.cost, slope, (length) => evaluate(add(x, direction, length)));
    if (!found) break;
    const move = scale(direction, found.length);
    const next = found.point.gradient();
    inverseHessian = secantUpdate(inverseHessian, move, subtract(next, gradient));
    [x, point, gradient] = [add(x, move), found.point, next];
    steps++;
  }
  return { point, steps };
}

/** Backtracks to a sufficient decrease, and stretches a full step for as long as the cost falls almost linearly. */
function lineSearch<Point extends Evaluation>(
  cost: number,
  slope: number,
  at: (length: number) => Point | undefined,
): { point: Point; length: number } | undefined {
  for (let length = 1, tries = 0; tries < halvings; length /= 3, tries++) {
    let point = at(length);
    if (!point || !(point.cost < cost + sufficientDecrease * length * slope)) continue;
    while (tries === 0 && length < 100 && point.cost < cost + 0.8 * length * slope) {
      const further = at(3 * length);
      if (!further || !(further.cost < point.cost)) break;
      [point, length] = [further, 3 * length];
    }
    return { point, length };
  }
  return undefined;
}

function secantUpdate(inverseHessian: DenseMatrix, move: DenseMatrix, change: DenseMatrix): DenseMatrix {
  const curvature = innerProduct(move, change);
  if (!(curvature > 0)) return inverseHessian;
  const image = inverseHessian.mmul(change);
  const term = add(scale(move, (1 + innerProduct(change, image) / curvature) / 2), image, -1);
  return add(inverseHessian, add(timesTranspose(term, move), timesTranspose(move, term)), 1 / curvature);
}
