import { MorError } from '@mor/linalg';
import { type Report, type ReportSection, reportToHtml } from '@mor/plot/static';
import type { Printer } from '../printer.js';
import { commandLine } from '../text/format.js';
import { inFlags } from '../text/in-flags.js';
import { version } from '../version.js';

/** A part of a report, without its heading. */
export type Section = Omit<ReportSection, 'heading'>;

/** The parts of a report by heading. Each is computed when its turn comes. */
export type Sections = Readonly<Record<string, (() => Section) | false | undefined>>;

/** A report as HTML. A section that cannot be computed says why, so that it does not cost the user the result. */
export function page(
  head: Pick<Report, 'title' | 'summary' | 'verdicts'>,
  parts: Sections,
  printer: Printer,
): string {
  const sections = Object.entries(parts).flatMap(([heading, compute]) => {
    if (!compute) return [];
    printer.begin(`report: ${heading.toLowerCase()}`);
    try {
      return { heading, ...compute() };
    } catch (error) {
      if (!(error instanceof MorError)) throw error;
      return { heading, text: `Not shown. ${inFlags(error.message)}` };
    }
  });
  const { warnings, args } = printer;
  return reportToHtml({
    ...head,
    sections,
    warnings,
    command: commandLine(args),
    footer: `Made by mor ${version}.`,
  });
}
