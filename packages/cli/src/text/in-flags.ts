/** The library names its options and functions. Each rule, in turn, says the same to a user of the command line. */
const rules: readonly (readonly [RegExp, string])[] = [
  [/\(the option "sampleTime", or --ts\)/g, 'with --ts'],
  [/(?:set )?the option "kind" to "([\w-]+)"/g, 'pass --kind $1'],
  [/([Ss])et the option "decimal" to ","/g, '$1et --decimal comma'],
  [/([Ss])et the option "decimal" to "\."/g, '$1et --decimal point'],
  [/the option "names"/g, '--names, as in --names A=Ared,B=Bred'],
  [/(?<=[Tt]he option )"(kind|variable|decimal)"/g, '--$1'],
  [/the option "sampleTime"/g, '--ts'],
  [
    /needs the option sampleTime/g,
    'needs a sample time (mor reduce --method rational --set sampleTime=SECONDS)',
  ],
  [/\bsampleTime: 0\b/g, 'Ts = 0'],
  [/\b(?:pass|set) allowUnstable\b/g, 'pass --allow-unstable'],
  [/\ballow an unstable result\b/g, 'pass --allow-unstable'],
  [/\bset requireStable\b/g, 'pass --keep stable'],
  [/\b([Uu]se) the (dense|sparse) solver\b/g, '$1 --solver $2'],
  [/\bLeave out the boundary\b/g, 'Leave out --boundary'],
  [/\b(?:an )?(input|output)Weight\b/g, '--$1-weight'],
  [/\bneeds an input or output weight\b/g, 'needs --input-weight or --output-weight'],
  [/\bneeds a band or a window\b/g, 'needs --band or --window'],
  [/\bGive a band or a window\b/g, 'Give --band or --window'],
  [/(?<=The method \S+ needs )a (band|window)\b/g, '--$1'],
  [/\bneeds the plant\b/g, 'needs --plant'],
  [/\bneeds a duration\b/g, 'needs --duration'],
  [/\bRaise length, maxOrder or the tolerance\b/g, 'Raise --tol, or length or maxOrder (with --set)'],
  [
    /\b(Raise|raise|Set|Pass|Give|use) (maxIterations|maxOrder|volterraTerms|keepBrightness|mergeWeights|tustinPeriod|a repair|a length)\b/g,
    '$1 $2 (with --set)',
  ],
  [/\bThe option (regularization|first)\b/g, 'The parameter $1 (--set)'],
  [/\btimeVarying\b/g, '--time-varying'],
  [/\bfilterBand\b/g, '--filter-band'],
  [/\b(integral|derivative)Order\b/g, '--$1-order'],
  [/\bbalancedTruncation(?: \(bt\))?/g, '--method bt'],
  [/\bweightedTruncation\b/g, '--method fwbt'],
  [/\btimeLimitedTruncation\b/g, '--method tlbt'],
  [/\btimeFrequencyTruncation\b/g, '--method time-frequency-bt'],
  [/\bfractionalDiscTruncation\b/g, '--method disc'],
  [/\bfractionalTruncation\b/g, '--method bt'],
  [/\brationalApproximation\b/g, '--method rational'],
  [/\b(?:fractional|roesser)Stability\b/g, 'mor info'],
  [/\bsimulate(?:Fractional|Roesser)\b/g, 'mor simulate'],
  [/\bwith modelError\b/g, 'with mor compare'],
  [/\bbelow maxStableSampleTime\b/g, 'that is shorter'],
];

/** A message of the library, with flags and commands in place of its options and functions. */
export function inFlags(message: string): string {
  return rules.reduce((text, [pattern, flag]) => text.replace(pattern, flag), message);
}
