// Reflectors I − tau v vᵀ. A sequence is packed as in LAPACK: column j holds its v below row j, and v's leading 1 is implied.
import { kernels, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { addProduct, product } from '../kernel/product.js';
import { solveLowerInPlace, solveUpperInPlace } from '../kernel/triangular.js';

/** The number of reflectors that are applied together. */
export const PANEL = 32;

/** Overwrites the column x with (beta, v₂, v₃, …), where the reflector maps x to beta e₁. Returns tau. */
export function makeReflector(x: Block): number {
  return kernels.makeReflector(x.rows, x.offset, x.rowStep);
}

/** √(a² + b²) with no overflow. `Math.hypot` is several times slower. */
export function hypot(a: number, b: number): number {
  const squares = a * a + b * b;
  return squares > 1e-280 && squares < 1e280 ? Math.sqrt(squares) : Math.hypot(a, b);
}

/** C ← Q C, or Qᵀ C if `transposed`, for Q = H₁ H₂ …. For C Q, pass `C.transposed` and `transposed`. */
export function applyReflectors(packed: Block, taus: Float64Array, C: Block, transposed: boolean): void {
  if (C.columns === 0) return;
  const count = taus.length;
  if (packed.rowStep === 1 && C.rowStep === 1 && (C.columns <= 8 || count <= 4 || C.rows <= PANEL)) {
    for (let step = 0; step < count; step++) {
      const j = transposed ? step : count - 1 - step;
      kernels.reflect(C.rows - j, C.columns, taus[j], packed.at(j, j), C.at(j, 0), C.columnStep);
    }
    return;
  }
  const panels = Math.ceil(count / PANEL);
  for (let step = 0; step < panels; step++) {
    const j = PANEL * (transposed ? step : panels - 1 - step);
    const panelTaus = taus.subarray(j, j + PANEL);
    if (panelTaus.every((tau) => tau === 0)) continue;
    scratch(() =>
      applyPanel(packed.part(j, j, C.rows - j, panelTaus.length), panelTaus, C.part(j, 0), transposed),
    );
  }
}

/** The product of a panel is I − V S⁻¹ Vᵀ, where S is the upper triangle of Vᵀ V with 1 / tau on its diagonal. */
function applyPanel(packed: Block, taus: Float64Array, C: Block, transposed: boolean): void {
  const V = packed.copy();
  taus.forEach((tau, j) => {
    V.part(0, j, tau === 0 ? V.rows : j, 1).clear();
    if (tau !== 0) V.set(j, j, 1);
  });
  const S = product(V.transposed, V);
  taus.forEach((tau, j) => S.set(j, j, tau === 0 ? 1 : 1 / tau));
  const W = product(V.transposed, C);
  if (transposed) solveLowerInPlace(S.transposed, W);
  else solveUpperInPlace(S, W);
  addProduct(C, V, W, -1);
}
