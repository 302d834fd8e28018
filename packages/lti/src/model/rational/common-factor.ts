import { Complex } from '@mor/linalg';
import { type Coefficients, product, type Ratio, withoutRoot } from './polynomial.js';
import { acceptsRatio, type ResponseCheck, responseCheck } from './response-check.js';
import { exactRoots, isRoot, rootClusters } from './roots.js';

const one = Complex.of(1);

/** A quotient inherits the error of the roots that were divided out, so it shows a further one less sharply. */
const quotientRounding = 1e-10;

/**
 * The ratio without the roots that its polynomials share to rounding. One is cancelled only if the response
 * stays as it is. If none is, the result is the object given.
 */
export function lowestTerms(ratio: Ratio, discrete: boolean): Ratio {
  const { numerator, denominator } = ratio;
  const atOrigin = Math.min(exactRoots(numerator, 0).count, exactRoots(denominator, 0).count);
  let reduced =
    atOrigin > 0
      ? { numerator: numerator.slice(0, -atOrigin), denominator: denominator.slice(0, -atOrigin) }
      : ratio;
  if ([numerator, denominator].some((p) => exactRoots(p, 0).rest.length <= 1)) return reduced;

  let check: ResponseCheck | undefined;
  // Roots that lay in one cluster can come apart in the quotients, so those are searched again.
  for (let searched: Ratio | undefined; searched !== reduced;) {
    searched = reduced;
    for (const root of candidateRoots(searched).filter((root) => isCommonRoot(ratio, root))) {
      while (isCommonRoot(reduced, root, quotientRounding)) {
        const next = {
          numerator: withoutRoot(reduced.numerator, root),
          denominator: withoutRoot(reduced.denominator, root),
        };
        if (!acceptsRatio((check ??= responseCheck(ratio, discrete)), next)) break;
        reduced = next;
      }
    }
  }
  return reduced === ratio ? ratio : keepingUnitRoots(reduced, [denominator]);
}

/** The best determined first, and a multiple root before its scattered members, each of which would displace the rest. */
function candidateRoots({ numerator, denominator }: Ratio): Complex[] {
  const clusters = [denominator, numerator].flatMap(rootClusters).sort((a, b) => a.drift - b.drift);
  return [
    ...clusters.map(({ centre }) => centre),
    ...clusters.flatMap(({ members }) => (members.length > 1 ? members : [])),
  ].filter((root) => root.im >= 0 && Complex.abs(root) > 0);
}

function isCommonRoot({ numerator, denominator }: Ratio, s: Complex, rounding?: number): boolean {
  return isRoot(numerator, s, rounding) && isRoot(denominator, s, rounding);
}

/**
 * Ratios with one denominator and a further ratio, all over their least common denominator. `null` if the two
 * denominators share no root, or if the result would not have the same responses.
 */
export function overCommonDenominator(
  ratios: readonly Ratio[],
  further: Ratio,
  discrete: boolean,
): Ratio[] | null {
  const [old, added] = [ratios[0].denominator, further.denominator];
  const quotient = { numerator: old, denominator: added };
  const cofactors = lowestTerms(quotient, discrete);
  if (cofactors === quotient) return null;
  const common = product(old, cofactors.denominator);
  const extended = [
    ...ratios.map(({ numerator }) => product(numerator, cofactors.denominator)),
    product(further.numerator, cofactors.numerator),
  ].map((numerator) => keepingUnitRoots({ numerator, denominator: common }, [old, added]));
  const intact = [...ratios, further].every((ratio, k) =>
    acceptsRatio(responseCheck(ratio, discrete), extended[k]),
  );
  return intact ? extended : null;
}

/** The ratio made monic, with its poles at 1 exact again if they were in the polynomials that it came from. */
function keepingUnitRoots({ numerator, denominator }: Ratio, sources: readonly Coefficients[]): Ratio {
  const monic = (p: Coefficients): Coefficients => p.map((value) => value / denominator[0]);
  const exact = Math.max(...sources.map((source) => exactRoots(source, 1).count));
  let [rest, count] = [monic(denominator), 0];
  if (exactRoots(rest, 1).count < exact)
    for (; count < exact && isRoot(rest, one); count++) rest = withoutRoot(rest, one);
  if (count > 0) {
    // On a common grid, with a bit to spare for each factor z − 1, the differences are exact.
    const grid = 2 ** (Math.ceil(Math.log2(Math.max(...rest.map(Math.abs)))) + count - 53);
    rest = rest.map((value) => Math.round(value / grid) * grid);
    for (; count > 0; count--) rest = product(rest, [1, -1]);
  }
  return { numerator: monic(numerator), denominator: rest };
}
