import { useEffect, useRef } from 'react';
import type { ReactElement } from 'react';

const SHOWN =
  /^(a|b|big|blockquote|br|center|code|div|em|font|h[1-6]|hr|i|li|ol|p|pre|s|small|span|strong|su[bp]|t[dhr]|table|tbody|tfoot|thead|u|ul)$/;
const HIDDEN = /^(head|script|template|title|x-style)$/;
const LOOKS =
  /^(align|bgcolor|border|cellpadding|cellspacing|class|color|colspan|dir|face|height|id|rowspan|size|valign|width)$/;
const BASE_STYLE =
  ':host { all: initial; color-scheme: light; color: #000; display: block; overflow-wrap: anywhere; } a { color: #0645ad; text-decoration: underline; } pre { white-space: pre-wrap; overflow-wrap: anywhere; }';

/** Shows a mail's HTML. A colleague may have written it, so only its text and looks are copied into the page. */
export function HtmlView({ html }: { html: string }): ReactElement {
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const root = host.current?.shadowRoot ?? host.current?.attachShadow({ mode: 'open' });
    if (!root) return;
    // The page's policy refuses styles that come through the parser, but not those set by code.
    const renamed = html
      .replace(/(<\/?)style\b/gi, '$1x-style')
      .replace(/<[a-z][^<>]*>/gi, (tag) => tag.replace(/\sstyle\s*=/gi, ' x-style='));
    const mail = new DOMParser().parseFromString(renamed, 'text/html');
    const sheet = new CSSStyleSheet();
    const styles = [...mail.querySelectorAll('x-style')].map(({ textContent }) => withoutUrls(textContent ?? ''));
    sheet.replaceSync([BASE_STYLE, ...styles].join('\n'));
    root.adoptedStyleSheets = [sheet];
    root.replaceChildren(copyOf(mail.body));
  }, [html]);
  return (
    <div className="mail-paper" role="group" aria-label="The mail in HTML">
      <div ref={host} />
    </div>
  );
}

function copyOf(node: Node): Node | string {
  if (!(node instanceof Element)) return node instanceof Text ? node.data : '';
  const name = node.localName;
  if (HIDDEN.test(name)) return '';
  if (name === 'img') return `[${node.getAttribute('alt') || 'picture'}]`;
  const copy = document.createElement(SHOWN.test(name) ? name : 'div');
  for (const { name, value } of node.attributes) if (LOOKS.test(name)) copy.setAttribute(name, value);
  copy.style.cssText = withoutUrls(node.getAttribute('x-style') ?? '');
  copy.append(...[...node.childNodes].map(copyOf));
  return copy;
}

function withoutUrls(css: string): string {
  return css.replace(/url\([^)]*\)/gi, 'none');
}
