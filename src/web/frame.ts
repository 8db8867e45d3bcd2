// The page as it is before anything is dropped on it. The build puts the script in.

import { escapeMarkup } from '../base/phrases.js';
import { TRACK_LAYOUTS } from '../disk/images/track-layouts.js';
import { APPLE_STYLE } from '../export/html.js';
import { FLOPPY_PATH, INDEX_STYLE } from '../export/page/index-style.js';
import { ENCODING_NAMES } from '../mac/encodings.js';
import { VIEWER_STYLE } from './style.js';

const FLOPPY_SVG = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-0.5 -0.5 32 32" aria-hidden="true"><path fill="#fff" stroke="#000" d="${FLOPPY_PATH}"/></svg>`;

/** Only the page's own script runs, and nothing can be fetched but what that script has made in memory. */
function policyFor(scriptHash: string): string {
  return [
    "default-src 'none'",
    `script-src 'sha256-${scriptHash}'`,
    'worker-src blob:',
    'img-src blob: data:',
    "style-src 'unsafe-inline'",
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
}

function optionsHtml(values: readonly string[]): string {
  return values.map((value) => `<option>${value}</option>`).join('');
}

/** `scriptHash` is the script's SHA-256 in base 64. `notices` are the licences of the packages in it. */
export function frameHtml(script: string, scriptHash: string, notices: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policyFor(scriptHash)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mfsutil</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(FLOPPY_SVG)}">
<style>${INDEX_STYLE}${APPLE_STYLE}${VIEWER_STYLE}</style>
</head>
<body>
<header>
<b>mfsutil</b>
<label class="button">Open…<input id="files" type="file" multiple></label>
<label class="button">Open folder…<input id="folder-files" type="file" webkitdirectory></label>
<span id="all-field" hidden><button id="all" type="button">All volumes</button></span>
<label id="item-field" hidden>Show <select id="item"></select></label>
<label id="layout-field" hidden>Track layout <select id="layout"><option value="">by the evidence</option>${optionsHtml(TRACK_LAYOUTS)}</select></label>
<label id="encoding-field" hidden>Encoding <select id="encoding">${optionsHtml(ENCODING_NAMES)}</select></label>
<label id="find-field" hidden>Find <input id="find" type="search" placeholder="names and text"></label>
</header>
<main id="desk" tabindex="-1">
<section class="welcome"><div class="bar"><h2>Welcome</h2></div>
${FLOPPY_SVG}
<h1>Drop a Macintosh disk here</h1>
<p>A disk image, a flux capture, an archive, a folder of them, or loose documents.</p>
<p>It is read in this page. Nothing is sent anywhere, and nothing is changed.</p>
<noscript><p class="problem">This page needs JavaScript.</p></noscript>
<details><summary>Licences</summary><pre>${notices.split('\n').map(escapeMarkup).join('\n')}</pre></details>
</section>
</main>
<p id="status" role="status"></p>
<script>${script}</script>
`;
}
