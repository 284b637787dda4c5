// One self-contained HTML page. Arguments are text and are escaped here, except those named `html`.
import { escapeXml } from "../formats/xml.ts";
import { FONT, INK, MUTED, RULE } from "./svg.ts";

const STYLE = `
body{margin:0 auto;max-width:1400px;padding:28px min(32px,4vw) 60px;font:14px/1.5 ${FONT};color:${INK};background:#fff}
h1{margin:0;font-size:24px;overflow-wrap:anywhere}
h2{margin:32px 0 14px;padding-bottom:6px;border-bottom:1px solid ${RULE};font-size:17px}
h3{margin:20px 0 6px;font-size:14px}
p{margin:4px 0;color:${MUTED}}
p,dl,summary{overflow-wrap:anywhere}
dl{display:flex;flex-wrap:wrap;gap:12px 36px;margin:20px 0}
dt{font-size:12px;color:${MUTED}}
dd{margin:0;font-size:15px;font-weight:600}
ul{margin:0;padding:10px 14px 10px 30px;border-left:3px solid #d99a1b;background:#fff8e8;overflow-wrap:anywhere}
table{border-collapse:collapse;font-variant-numeric:tabular-nums}
.table{overflow-x:auto}
th,td{padding:4px min(20px,2vw) 4px 0;border-bottom:1px solid ${RULE};text-align:left}
th{font-size:12px;color:${MUTED}}
summary{cursor:pointer;margin:6px 0;font-weight:600}
pre{margin:0;padding:12px 14px;overflow:auto;background:#f5f7f9;border-radius:6px;font-size:12.5px}
.figures{display:flex;flex-wrap:wrap;align-items:flex-start;gap:14px 6px;margin:8px 0}
.figures>svg{max-width:100%;height:auto;break-inside:avoid}
@media(max-width:520px){table{font-size:12px}th{font-size:11px;font-weight:400}th,td{padding-right:8px}
.wide tr:first-child{display:none}
.wide tr{display:flex;flex-wrap:wrap;column-gap:10px;padding:4px 0;border-bottom:1px solid ${RULE}}
.wide td{border:0;overflow-wrap:anywhere}
.wide td::before{content:attr(data-label);display:block;font-size:11px;color:${MUTED}}}`;

/** The policy forbids scripts and every request, whatever the page holds. */
export function page(title: string, subtitle: string, html: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${escapeXml(title)} · Wetfront</title>
<style>${STYLE}</style>
<h1>${escapeXml(title)}</h1>
${paragraph(subtitle)}
${html.join("\n")}
</html>
`;
}

const tag = (name: string, text: string): string => `<${name}>${escapeXml(text)}</${name}>`;

/** A part of the page, which is left out if it has no content. */
export function part(title: string, html: readonly string[]): string {
  return html.some((piece) => piece !== "") ? `<section>${tag("h2", title)}\n${html.join("\n")}</section>` : "";
}

export const subheading = (text: string): string => tag("h3", text);
export const paragraph = (text: string): string => tag("p", text);

/** Pictures side by side, wrapping as the window requires. */
export function figures(html: readonly string[]): string {
  return html.length > 0 ? `<div class="figures">${html.join("\n")}</div>` : "";
}

/** Headline figures, each under its name. */
export function facts(entries: readonly (readonly [name: string, value: string])[]): string {
  return `<dl>${entries.map(([name, value]) => `<div>${tag("dt", name)}${tag("dd", value)}</div>`).join("")}</dl>`;
}

export function notices(messages: readonly string[]): string {
  return messages.length > 0 ? `<ul>${messages.map((message) => tag("li", message)).join("")}</ul>` : "";
}

/** More columns than this do not fit a phone, where each row then becomes a block of labelled values. */
const MOST_NARROW_COLUMNS = 5;

export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const isWide = headings.length > MOST_NARROW_COLUMNS;
  // A long path such as rocks.sand.relperm may break after its dots, and a number may not.
  const content = (text: string): string => escapeXml(text).replace(/[.:_](?=\p{L})/gu, "$&<wbr>");
  const labels = headings.map((heading) => (isWide ? ` data-label="${escapeXml(heading)}"` : ""));
  const head = headings.map((text) => `<th>${content(text)}</th>`).join("");
  const body = rows.map(
    (cells) => `<tr>${cells.map((text, k) => `<td${labels[k]}>${content(text)}</td>`).join("")}</tr>`,
  );
  return `<div class="table${isWide ? " wide" : ""}"><table><tr>${head}</tr>${body.join("\n")}</table></div>`;
}

/** A file's text, under a heading that folds it away. */
export function listing(title: string, text: string, open = false): string {
  return `<details${open ? " open" : ""}>${tag("summary", title)}${tag("pre", text)}</details>`;
}
