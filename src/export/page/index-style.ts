// The look of the index page: windows on a grey desktop, in the manner of 1984.

export const INDEX_STYLE = `
* { box-sizing: border-box; }
body { margin: 0; color: #000; font: 13px/1.35 Geneva, Verdana, sans-serif;
  background: #b8b8b8 repeating-conic-gradient(#c6c6c6 0 25%, #aaa 0 50%) 0 0 / 4px 4px; }
a { color: inherit; }
a:hover { background: #000; color: #fff; }
h1, h2, h3 { margin: 0; font: bold 15px/1.2 Chicago, Geneva, Verdana, sans-serif; white-space: pre-wrap; overflow-wrap: anywhere; }
.menu { display: flex; flex-wrap: wrap; gap: 4px 24px; align-items: baseline; padding: 8px 20px; background: #fff; border-bottom: 2px solid; }
.menu h1 { font-size: 19px; margin-right: auto; }
section { max-width: 1020px; margin: 28px auto; background: #fff; border: 2px solid; box-shadow: 4px 4px #000; }
.bar { padding: 5px 3px; border-bottom: 2px solid; text-align: center;
  background: repeating-linear-gradient(#000 0 1px, #fff 0 3px) content-box; }
.bar h2 { display: inline-block; padding: 0 12px; background: #fff; }
.count { margin: 0; padding: 3px 12px; border-bottom: 3px double; font-size: 12px; }
ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(228px, 1fr)); gap: 20px 16px; margin: 0; padding: 20px; list-style: none; }
ul + ul { padding-top: 0; }
li { display: grid; grid-template-columns: 32px minmax(0, 1fr); gap: 6px 10px; align-content: start; }
li h3 { font-size: 13px; }
li p { margin: 2px 0 0; color: #444; font-size: 11px; }
li p a { color: #000; font-weight: bold; }
.icon { width: 32px; height: 32px; image-rendering: pixelated; fill: #fff; stroke: #000; }
.preview { grid-column: 1 / -1; display: flex; overflow: hidden; border: 1px solid; box-shadow: 2px 2px #000; }
a.preview { background: #fff; color: #000; text-decoration: none; }
.preview img { width: 100%; aspect-ratio: 4 / 5; object-fit: scale-down; }
.preview pre { height: 65px; margin: 8px; overflow: hidden; font: 10px/1.3 Geneva, Verdana, sans-serif; white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4; }
.cells { flex: 1; min-width: 0; height: 81px; }
.cells td { height: 16px; padding: 0 3px; border: dotted #aaa; border-width: 0 1px 1px 0; font-size: 10px; white-space: nowrap; }
.hidden { opacity: 0.55; }
p.problem { color: #a00; }
p.comment { padding-left: 6px; border-left: 2px solid #888; color: #000; font-style: italic; white-space: pre-wrap; overflow-wrap: anywhere; }
section > p.comment { margin: 12px 20px 0; }
details { border-top: 1px solid; }
summary { padding: 6px 20px; font-weight: bold; cursor: pointer; }
details > div { display: flex; flex-wrap: wrap; gap: 16px; align-items: end; padding: 6px 20px 20px; scroll-margin: 40px; }
figure { max-width: 100%; margin: 0; font-size: 11px; }
figure img { max-width: 100%; margin-bottom: 3px; outline: 1px solid #ccc; }
.fonts img { width: 228px; height: 96px; object-fit: none; object-position: 0 0; }
table { width: 100%; border-collapse: collapse; font-size: 12px; }
th, td { padding: 4px 12px; border-bottom: 1px dotted #888; text-align: left; vertical-align: top; white-space: pre-wrap; }
td:first-child { overflow-wrap: anywhere; }
.error, li p.error { color: #a00; }
.warning, li p.warning { color: #850; }
.menu a, td.error, td.warning { font-weight: bold; overflow-wrap: normal; }
td code { color: #555; }
`;

export const FLOPPY_PATH = 'M1 1h26l3 3v26H1zM8 1v10h15V1M18 3v6M5 30V16h21v14';

const svg = (path: string): string =>
  `<svg class="icon" viewBox="-0.5 -0.5 32 32" aria-hidden="true"><path d="${path}"/></svg>`;

export const GENERIC_ICONS = {
  document: svg('M5 1h15l6 6v23H5zM20 1v6h6'),
  application: svg('M15 1l15 15-15 14L1 16zM10 14h10M10 18h10'),
  disk: svg(FLOPPY_PATH),
  folder: svg('M1 9l3-3h8l3 3h15v18H1zM1 9h14'),
} as const;
