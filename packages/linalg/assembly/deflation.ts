import { entry, setEntry } from './memory';

const TINY = 1e-290;

/** Whether the subdiagonal entry in row k can be dropped; if `strict`, by the test of Ahues and Tisseur (1997). */
function isNegligible(n: i32, h: i32, ld: i32, k: i32, strict: bool): bool {
  const at = h + k + k * ld;
  const below = abs(entry(at - ld));
  if (below <= TINY) return true;
  const corner = abs(entry(at));
  let neighbours = abs(entry(at - 1 - ld)) + corner;
  if (neighbours === 0 || !strict) {
    if (k > 1) neighbours += abs(entry(at - 1 - 2 * ld));
    if (k + 1 < n) neighbours += abs(entry(at + 1));
  }
  if (below > f64.EPSILON * neighbours) return false;
  const gap = abs(entry(at - 1 - ld) - entry(at));
  const above = abs(entry(at - 1));
  const size = max(below, above) + max(corner, gap);
  return !strict || below * (above / size) <= max(TINY, f64.EPSILON * corner * (gap / size));
}

/** Where the last unreduced block of rows [start, high) of an n × n Hessenberg matrix starts. It is split off. */
export function splitHessenberg(n: i32, h: i32, ld: i32, start: i32, high: i32, strict: bool): i32 {
  let low = high - 1;
  while (low > start && !isNegligible(n, h, ld, low, strict)) low--;
  if (low > start) setEntry(h + low + (low - 1) * ld, 0);
  return low;
}
