export const STYLE = `
@page { margin: 16mm; }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 28px 20px; max-width: 860px; color: #1d2733; background: #fff;
  font: 14px/1.45 Helvetica, Arial, sans-serif; overflow-wrap: anywhere; print-color-adjust: exact; }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 26px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #d5dae1; font-size: 15px; break-after: avoid; }
header p, figcaption, footer, .note, dt, .why { color: #5b6776; }
header p { margin: 2px 0 0; }
.status { font-weight: bold; color: #00694c; }
.status.interrupted, .status.submitted { color: #8a5a00; }
.status.failed { color: #b2182b; }
.fault { margin: 16px 0; padding: 8px 12px; border-left: 4px solid #b2182b; background: #fcf0f0; white-space: pre-wrap; }
dl { display: flex; flex-wrap: wrap; gap: 8px 30px; margin: 16px 0; padding: 10px 0; border: solid #d5dae1; border-width: 1px 0; }
dl.results { display: grid; grid-template-columns: repeat(auto-fill, minmax(170px, 1fr)); margin: 0; padding: 0; border: 0; }
dt { font-size: 12px; }
dd { margin: 0; font-size: 16px; }
figure { margin: 0; break-inside: avoid; }
figcaption, footer, .note { font-size: 12px; }
svg { display: block; width: 100%; break-inside: avoid; }
.picture { display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: center; }
.picture svg { flex: 1 1 300px; min-width: 0; }
.picture .legend { flex: 0 0 200px; }
.fields { display: grid; grid-template-columns: repeat(auto-fill, minmax(280px, 1fr)); gap: 8px 20px; }
.fields .legend { display: block; width: 200px; margin: auto; }
figcaption { width: 100%; }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(200px, 1fr)); gap: 10px 18px; }
ul { margin: 0; padding-left: 20px; }
table { width: 100%; border-collapse: collapse; font-size: 13px; }
tr { break-inside: avoid; border-bottom: 1px solid #edf0f3; }
th, td { padding: 4px 12px 4px 0; text-align: left; vertical-align: top; }
th { width: 27%; font-weight: normal; }
td.why { width: 48%; }
.grid th { width: auto; min-width: 4em; color: #5b6776; }
.key { display: inline-block; margin-right: 16px; font-size: 12px; }
th, pre { font-family: Menlo, Consolas, "Liberation Mono", monospace; font-size: 12px; }
pre { margin: 0; columns: 330px; white-space: pre-wrap; }
footer { margin-top: 26px; }
@media screen and (max-width: 560px) {
  tr, th, td, td.why { display: block; width: auto; padding: 0; }
  tr { padding: 5px 0; }
}
@media print { .picture svg { max-height: 95mm; } h2 { margin-top: 14px; } th, td { padding-block: 2px; } pre { columns: 2; } body { padding: 0; font-size: 12px; } table { font-size: 11px; } th, pre { font-size: 10px; } }
`;
