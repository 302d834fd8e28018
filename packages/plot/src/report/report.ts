import type { Figure } from '../figure.js';

/** A finding at the top of a report, such as "Stable: yes". */
export interface Verdict {
  readonly label: string;
  readonly value: string | number;
  /** A line below the value, such as the target that it is held against. */
  readonly detail?: string;
  /** Shown by a colour and a sign. Default: none. */
  readonly status?: 'good' | 'warning' | 'bad';
}

/** A table. Numbers are shown to four digits, and `null` as a dash. */
export interface ReportTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number | null)[])[];
  /** The row to stress, counted from 0, such as the chosen candidate. */
  readonly highlight?: number;
}

/** A part of a report. What it has is shown in this order. */
export interface ReportSection {
  readonly heading: string;
  readonly text?: string;
  readonly table?: ReportTable;
  readonly figures?: readonly Figure[];
  readonly code?: string;
}

/** A report as plain data. All its strings are text, never markup. */
export interface Report {
  readonly title: string;
  readonly summary?: string;
  readonly verdicts?: readonly Verdict[];
  readonly warnings?: readonly string[];
  readonly sections?: readonly ReportSection[];
  /** The command that made the result. */
  readonly command?: string;
  /** Small print, such as the version. */
  readonly footer?: string;
}
