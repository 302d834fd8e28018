/** The widths at which each figure is drawn, in pixels: the page has no script to draw it again. */
export const FIGURE_WIDTHS = { wide: 880, narrow: 380 } as const;

/** The report's styles, for light, dark, narrow and printed pages. */
export const STYLESHEET: string = `
:root { color-scheme: light dark; --page: #fff; --text: #1d2329; --quiet: #59636e; --line: #d8dee4; --panel: #f5f7f9;
  --good: #14753c; --warning: #946200; --bad: #c62828; }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #14181d; --text: #e2e7ec; --quiet: #9ba6b1; --line: #333b44; --panel: #1c2229;
    --good: #56c47c; --warning: #e2b341; --bad: #ff7b72; }
}
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: ${FIGURE_WIDTHS.wide}px; margin: 0 auto; padding: 32px 16px; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; }
h2 { margin: 32px 0 8px; padding-bottom: 4px; border-bottom: 1px solid var(--line); font-size: 18px; break-after: avoid; }
p, footer, dt, small, th { color: var(--quiet); }
p { margin: 6px 0 12px; }
.good { --status: var(--good); } .warning { --status: var(--warning); } .bad { --status: var(--bad); }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 10px; margin: 20px 0; }
dl > div, ul, pre { padding: 10px 14px; border-radius: 6px; background: var(--panel); }
dt, small, footer { font-size: 13px; }
dd { margin: 0; }
dd strong { display: block; color: var(--status); font-size: 20px; font-weight: 600; }
dd span { font-size: 15px; }
ul { padding-left: 30px; border-left: 3px solid var(--warning); }
.table { overflow-x: auto; overflow-wrap: normal; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 12px; border-bottom: 1px solid var(--line); text-align: left; }
.number { text-align: right; white-space: nowrap; }
.highlight { background: var(--panel); font-weight: 600; }
pre { margin: 12px 0; font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap; }
figure { margin: 12px 0; break-inside: avoid; }
footer { margin-top: 28px; }
.narrow { display: none; }
@media screen and (max-width: 640px) { .wide { display: none; } .narrow { display: block; } .narrow svg { width: 100%; } }
`;
