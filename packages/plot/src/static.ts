export type { RenderOptions } from './render/layout.js';
export { figureToSvg } from './render/markup.js';
export { reportToHtml } from './report/html.js';
export type { Report, ReportSection, ReportTable, Verdict } from './report/report.js';
