/** A largest value and where it was found. */
export interface Peak {
  readonly at: number;
  readonly value: number;
}

/** The maximum of a function with one peak on `[low, high]`, by golden-section search. The ends are not tried. */
export function goldenMaximum(f: (x: number) => number, low: number, high: number, steps: number = 40): Peak {
  const ratio = (3 - Math.sqrt(5)) / 2;
  let at = low + ratio * (high - low);
  let value = f(at);
  for (let step = 0; step < steps; step++) {
    const trial = at - low < high - at ? at + ratio * (high - at) : at - ratio * (at - low);
    const trialValue = f(trial);
    const loser = trialValue > value ? at : trial;
    if (trialValue > value) [at, value] = [trial, trialValue];
    if (loser < at) low = loser;
    else high = loser;
  }
  return { at, value };
}

/** The maximum of a function from its values on an ascending grid, refined round the highest local peaks. */
export function sampledMaximum(
  f: (x: number) => number,
  grid: readonly number[],
  values: readonly number[] = grid.map((x) => f(x)),
): Peak {
  const peaks = grid
    .map((_, k) => k)
    .filter((k) => !(values[k - 1] > values[k] || values[k + 1] >= values[k]))
    .sort((a, b) => values[b] - values[a])
    .slice(0, 4);
  let best: Peak = { at: grid[peaks[0]], value: values[peaks[0]] };
  for (const k of peaks) {
    if (values[k] < best.value - Math.abs(best.value) / 2) break;
    const refined = goldenMaximum(f, grid[k - 1] ?? grid[k], grid[k + 1] ?? grid[k], 28);
    if (refined.value > best.value) best = refined;
  }
  return best;
}
