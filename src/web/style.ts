// What the viewer adds to the look of an exported page.

import { MANIFEST_ID } from './embedding.js';

export const VIEWER_STYLE = `
[hidden] { display: none !important; }
html { scroll-padding: 16px; }
body { min-height: 100vh; padding-bottom: 20px; }
main, section { outline: none; }
section { width: calc(100% - 20px); }
h1, h2, h3, td, option { unicode-bidi: isolate; }
:focus-visible, .button:has(:focus-visible) { outline: 3px solid #06c; outline-offset: 1px; }
main:focus-visible, section:focus-visible { outline: none; }
section:focus-visible .bar h2 { background: #000; color: #fff; }

header { display: flex; flex-wrap: wrap; gap: 8px 14px; align-items: center; padding: 7px 20px; background: #000; color: #fff; }
header b { font: bold 15px Chicago, Geneva, Verdana, sans-serif; }
header label { display: flex; gap: 6px; align-items: center; min-width: 0; max-width: 100%; white-space: nowrap; }
#item { max-width: 220px; text-overflow: ellipsis; }
#find-field { margin-left: auto; }
#find { width: 140px; }
button, .button, select, input[type=search] { min-width: 0; padding: 3px 10px; border: 1px solid #000; background: #fff; color: #000; font: inherit; }
select, input[type=search] { padding: 3px 4px; border-radius: 0; }
button, .button { position: relative; border-radius: 7px; font-weight: bold; text-decoration: none; cursor: pointer; }
button:active, .button:active { background: #000; color: #fff; }
.button input { position: absolute; inset: 0; width: 100%; opacity: 0; pointer-events: none; }
button.default { border-width: 3px; padding: 1px 10px; }
button.name { padding: 0; border: 0; border-radius: 0; background: none; text-align: left; white-space: pre-wrap; overflow-wrap: anywhere; }
button.name:hover, button.name:focus-visible { background: #000; color: #fff; }
button.name:empty::before { content: '(no name)'; font-style: italic; }
li button:not(.name) { margin-top: 3px; padding: 1px 8px; font-size: 11px; }
li:has(button.name) > .icon { cursor: pointer; }
.more { display: block; margin: 0 auto 20px; }

.summary { display: flex; flex-wrap: wrap; gap: 6px 20px; align-items: center; padding: 6px 20px; background: #fff; border-bottom: 2px solid; }
.menu:has(+ .summary) { padding-bottom: 2px; border: 0; }
.summary .buttons { display: flex; gap: 10px; margin-left: auto; }
.summary a { font-weight: bold; }
.summary .error:not(:hover) { color: #a00; }
.summary .warning:not(:hover) { color: #850; }
td:first-child { overflow-wrap: normal; }
td:last-child { overflow-wrap: anywhere; }
td button.name { text-decoration: underline; overflow-wrap: break-word; }
.note { margin: 0; color: #444; }
#overview td:nth-child(2), #found td:nth-child(2) { overflow-wrap: anywhere; }
#overview td:last-child, #found td:last-child { width: 45%; }
mark { background: #000; color: #fff; }
section > p.text { margin: 16px 20px; overflow-wrap: anywhere; }
section > button:not(.more) { margin: 0 20px 20px; }
.refusal, .welcome { max-width: 560px; }
.refusal p.text { font-size: 14px; }
.welcome { margin-top: 12vh; text-align: center; }
.welcome > svg { width: 96px; margin: 36px 0 16px; }
.welcome h1 { font-size: 19px; }
.welcome p { margin: 12px 24px; }
.welcome details { margin-top: 32px; font-size: 11px; text-align: left; }
.welcome summary { font-weight: normal; }
.welcome pre { margin: 0 20px 20px; white-space: pre-wrap; }
body:has(#${MANIFEST_ID}) .welcome > :not(.bar, svg, noscript) { display: none; }
body:has(#${MANIFEST_ID}) .welcome::after { content: 'Loading…'; display: block; margin-bottom: 36px; font-weight: bold; }
.dragging::after { content: ''; position: fixed; inset: 8px; border: 4px dashed; background: #fff6; pointer-events: none; }
#status:not(:empty) { position: fixed; bottom: 12px; left: 12px; max-width: calc(100% - 28px); margin: 0; padding: 6px 14px;
  border: 2px solid; background: #fff; box-shadow: 3px 3px #000; font-weight: bold; overflow-wrap: anywhere; }

dialog { width: min(860px, 100% - 16px); max-width: none; max-height: calc(100% - 24px); padding: 0; border: 2px solid; box-shadow: 4px 4px #000; color: #000; background: #fff; }
dialog[open] { display: flex; flex-direction: column; }
dialog.small { width: min(560px, 100% - 16px); }
dialog::backdrop { background: #0006; }
body:has(dialog[open]) { overflow: hidden; }
dialog .bar { position: relative; padding-inline: 3px; }
dialog .bar h2 { max-width: calc(100% - 84px); }
.close { position: absolute; top: 5px; left: 12px; width: 18px; height: 18px; padding: 0; border: 2px solid; border-radius: 0; box-shadow: 0 0 0 3px #fff; font-size: 13px; line-height: 1; }
.content { overflow: auto; overflow-wrap: anywhere; }
.about { display: flex; gap: 12px; padding: 10px 16px; }
.about .icon { flex: none; }
.about p { margin: 0 0 2px; }
.shown { display: flex; justify-content: safe center; max-height: 56vh; overflow: auto; border-top: 1px solid; background: #e8e8e8; outline-offset: -3px; }
.shown img { align-self: start; max-width: calc(100% - 24px); margin: 12px; outline: 1px solid #999; background: #fff; }
.shown iframe { width: 100%; height: 55vh; border: 0; background: #fff; }
.shown pre { flex: 1; align-self: start; margin: 0; padding: 16px; background: #fff; font: 13px/1.45 Geneva, Verdana, sans-serif; white-space: pre-wrap; tab-size: 4; }
.row { display: flex; flex-wrap: wrap; gap: 8px 10px; align-items: center; margin: 0; padding: 8px 16px; border-top: 1px solid; }
.row:empty, .shown:empty { display: none; }
.row label { max-width: 100%; }
.row select { max-width: 100%; }
form.row { flex: none; border-top: 3px double; }
.small form.row { padding: 16px; border: 0; }
.row button.default { margin-left: auto; }
.row output { flex-basis: 100%; max-height: 30vh; overflow: auto; overflow-wrap: anywhere; }
.row output:empty { display: none; }
.row output p { margin: 0 0 4px; }

@media (max-width: 600px) {
  header, .menu, .summary { padding-inline: 10px; }
  #item-field { flex-basis: 100%; }
  #item { flex: 1; max-width: none; }
  #find-field { flex: 1; }
  #find { flex: 1; width: 60px; }
  section { margin-block: 16px; }
  ul { grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 16px 10px; padding: 12px; }
  li { gap: 6px; }
  th, td { padding-inline: 6px; }
}
`;
