import { latin1 } from '../base/bytes.js';
import { escapeMarkup } from '../base/phrases.js';
import { APPLE, PRIVATE_APPLE } from './fonts/characters.js';

/** Names and text come from an untrusted disk, so the page may run and fetch nothing even if escaping should fail. */
const POLICY = "default-src 'none'; img-src 'self' file: data:; style-src 'unsafe-inline'";

/** An apple that needs no font. The character stays in the text, to be copied and read aloud. */
export const APPLE_STYLE = `
.apple { display: inline-block; width: 1em; height: 1em; overflow: hidden; vertical-align: -0.12em; text-indent: 1em;
  background: currentColor; clip-path: polygon(50% 33%, 32% 26%, 17% 32%, 9% 48%, 10% 68%, 20% 88%, 34% 98%, 50% 93%,
  66% 98%, 80% 88%, 90% 68%, 91% 48%, 83% 32%, 68% 26%, 50% 33%, 49% 18%, 57% 5%, 72% 1%, 68% 16%, 52% 26%); }
`;

export function dataUrl(mediaType: string, bytes: Uint8Array): string {
  return `data:${mediaType};base64,${btoa(latin1(bytes))}`;
}

/** Text for an element. It keeps its tabs and line ends, and its apples need `APPLE_STYLE`. */
export function textHtml(text: string): string {
  const escaped = text.replace(/[^\t\n]+/g, escapeMarkup).replaceAll(PRIVATE_APPLE, APPLE);
  return escaped.replaceAll(APPLE, `<span class="apple">${APPLE}</span>`);
}

/** `morePolicy` allows what a page needs beyond pictures and styles, such as a script by its hash. */
export function htmlPage(title: string, style: string, body: string, morePolicy = ''): string {
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}${morePolicy && `; ${morePolicy}`}">
<title>${escapeMarkup(title)}</title>
<style>${style}${APPLE_STYLE}</style>
</head>
<body>
${body}
</body>
</html>
`;
}
