import type { Figure } from '../figure.js';
import { escapeText, figureToSvg } from '../render/markup.js';
import { formatNumber } from '../render/scales.js';
import type { Report, ReportSection, ReportTable, Verdict } from './report.js';
import { FIGURE_WIDTHS, STYLESHEET } from './stylesheet.js';

const SIGNS = new Map([
  ['good', '✓'],
  ['warning', '!'],
  ['bad', '✗'],
]);

/** A report as one HTML page with no script, which loads nothing and so works offline. */
export function reportToHtml({
  title,
  summary,
  verdicts = [],
  warnings = [],
  sections = [],
  command,
  footer,
}: Report): string {
  const body = [
    textElement('h1', title),
    textElement('p', summary),
    verdicts.length > 0 && `<dl>${verdicts.map(verdictHtml).join('')}</dl>`,
    warnings.length > 0 &&
      `<ul aria-label="Warnings">${warnings.map((warning) => textElement('li', warning)).join('')}</ul>`,
    ...sections.map(sectionHtml),
    command && sectionHtml({ heading: 'Command', code: command }),
    textElement('footer', footer),
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
${textElement('title', title)}
<style>${STYLESHEET}</style>
</head>
<body>
<main>
${body.filter(Boolean).join('\n')}
</main>
</body>
</html>
`;
}

function textElement(tag: string, text: string | undefined): string {
  return text ? `<${tag}>${escapeText(text)}</${tag}>` : '';
}

function valueHtml(value: string | number | null): string {
  if (typeof value !== 'number') return escapeText(value ?? '–');
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '–' : value > 0 ? '∞' : '−∞';
  return Number.isSafeInteger(value)
    ? formatNumber(value, false)
    : formatNumber(Number(value.toPrecision(4)));
}

function verdictHtml({ label, value, detail, status }: Verdict): string {
  const sign = status && SIGNS.get(status);
  const [opening, mark] = sign
    ? [`<div class="${status}">`, `<span role="img" aria-label="${status}">${sign}</span> `]
    : ['<div>', ''];
  return `${opening}${textElement('dt', label)}<dd><strong>${mark}${valueHtml(value)}</strong>${textElement('small', detail)}</dd></div>`;
}

function sectionHtml({ heading, text, table, figures = [], code }: ReportSection): string {
  const parts = [
    textElement('h2', heading),
    textElement('p', text),
    table && tableHtml(table),
    ...figures.map(figureHtml),
    textElement('pre', code),
  ];
  return `<section>\n${parts.filter(Boolean).join('\n')}\n</section>`;
}

function tableHtml({ columns, rows, highlight }: ReportTable): string {
  const classes = columns.map((_, j) =>
    rows.some((row) => typeof row[j] === 'number') ? ' class="number"' : '',
  );
  const head = columns.map((name, j) => `<th scope="col"${classes[j]}>${escapeText(name)}</th>`);
  const body = rows.map((row, i) => {
    const cells = columns.map((_, j) => `<td${classes[j]}>${valueHtml(row[j])}</td>`);
    return `<tr${i === highlight ? ' class="highlight"' : ''}>${cells.join('')}</tr>`;
  });
  return `<div class="table"><table><thead><tr>${head.join('')}</tr></thead><tbody>\n${body.join('\n')}\n</tbody></table></div>`;
}

function figureHtml(figure: Figure): string {
  const versions = Object.entries(FIGURE_WIDTHS).map(
    ([name, width]) => `<div class="${name}">${figureToSvg(figure, { width })}</div>`,
  );
  return `<figure>${versions.join('')}</figure>`;
}
