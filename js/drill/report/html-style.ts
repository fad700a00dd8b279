// The style of the page that `--html` writes.

export const STYLE = `
:root { color-scheme: light dark; --line: light-dark(#dce1e4, #303a42); --raised: light-dark(#f4f6f7, #1a2025); }
.passed { --tone: light-dark(#0b6b62, #5ad3c3); --wash: light-dark(#e3f3f0, #14312f); }
.failed { --tone: light-dark(#b3261e, #ff9b93); --wash: light-dark(#fde9e7, #3d1b19); }
.warning { --tone: light-dark(#7d5200, #f2c261); --wash: light-dark(#fdf1d6, #372b10); }
.skipped, .known { --tone: light-dark(#54616c, #9eabb5); --wash: var(--raised); }
body { margin: 0; background: light-dark(#ffffff, #111518); font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
main { max-width: 70rem; margin: 0 auto; padding: 1rem 1rem 4rem; }
h1 { margin: -0.8rem 0 0; }
h2 { margin: 2rem 0 0.5rem; font-size: 1.15rem; }
.muted, small { color: light-dark(#54616c, #9eabb5); font-weight: 400; }
code, pre, table { font: 0.85rem/1.5 ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; }
pre { padding: 0.6rem; background: var(--raised); white-space: pre-wrap; }
table { border-collapse: collapse; }
summary { padding: 0.2rem 0; cursor: pointer; }
.wide { overflow-x: auto; }
.grid { width: 100%; white-space: nowrap; }
.grid :is(th, td) { padding: 0.2rem 0.45rem; border-bottom: 1px solid var(--line); text-align: center; }
.grid tr > :first-child { padding-left: 0; text-align: left; }
.grid th { font-size: 0.8rem; }
.grid [scope="row"] { font-weight: 400; }
.mark { display: inline-block; flex: none; width: 1.9rem; border-radius: 4px; background: var(--wash); color: var(--tone); font: 700 0.95rem/1.6 system-ui, sans-serif; text-align: center; text-decoration: none; }
a.mark { background: var(--tone); color: Canvas; }
.others { padding: 0; }
.others li { display: flex; align-items: baseline; gap: 0.6rem; margin: 0.3rem 0; }
section { margin-top: 2rem; padding-left: 1rem; border-left: 4px solid var(--tone); }
section h2 { color: var(--tone); }
.case { border-top: 1px solid var(--line); }
.case > div { scroll-margin-top: 3rem; }
.deep { display: grid; grid-template-columns: auto 1fr; align-items: baseline; column-gap: 1rem; }
.deep dt { font-weight: 600; }
.deep dd, .deep ul { margin: 0; }
.deep ul { display: flex; flex-wrap: wrap; column-gap: 1rem; }
.timeline { margin-bottom: 0.6rem; }
.timeline td { padding: 0.05rem 0.5rem; vertical-align: top; }
.timeline td:not(:last-child) { white-space: nowrap; }
.timeline td:first-child { text-align: right; }
@media (max-width: 40rem) {
  .deep { display: block; }
  .grid :is(th, td) { padding-inline: 1px; }
  .grid [scope="col"]:not(:first-child) { writing-mode: vertical-rl; text-align: end; }
  .grid [scope="row"] { white-space: normal; }
  .grid .mark { width: 1.5rem; }
  section { padding-left: 0.5rem; }
  .timeline td { padding-inline: 0.2rem; }
  .timeline td:nth-child(2) { display: none; }
  .timeline .event td:last-child::before { content: "event "; }
}
.again { user-select: all; }
.troubled { background: var(--wash); }
.troubled b { color: var(--tone); }
`;
