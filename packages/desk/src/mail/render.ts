// Fills a template in one pass, so that nothing in a value is ever read as a placeholder or as markup.
import { oneLine } from './address.js';
import type { MailTemplate } from './types.js';

/** One of a mail's licenses, keys or computers. */
export interface Section {
  heading?: string;
  code?: string;
}

export type Values = Readonly<Record<string, string | readonly Section[] | undefined>>;

export const PLACEHOLDER = /\{\{ *([A-Za-z]+) *\}\}/g;
const WITH_SPACE = new RegExp(`( ?)${PLACEHOLDER.source}`, 'g');
/** Short enough that neither an encoding nor a reply's quote marks wrap it again. */
const CODE_LINE = /.{1,64}/g;
const KEY_LENGTH = 29;
const LINKS = ['buyUrl', 'portal'];
const BODY_STYLE = 'font-family:Segoe UI,Helvetica,Arial,sans-serif;font-size:15px;line-height:1.5;max-width:620px';
const CODE_STYLE =
  'font-family:Consolas,Menlo,monospace;background:#f3f4f6;color:#111827;padding:12px;margin:8px 0 16px';

export function render(template: MailTemplate, values: Values): MailTemplate {
  const text = withoutEmptyLines(template.text, values);
  return {
    subject: oneLine(fill(template.subject, values, asText)),
    text: fill(text, values, asText),
    html: template.html ? fill(template.html, values, asHtml) : htmlFrom(text, values),
  };
}

type Format = (value: string | readonly Section[], name: string) => string;

function fill(template: string, values: Values, format: Format): string {
  // Without a name, "Hello {{customer}}," becomes "Hello,".
  return template.replace(WITH_SPACE, (_, space: string, name: string) => {
    const value = valueOf(values, name);
    return value ? space + format(value, name) : '';
  });
}

function valueOf(values: Values, name: string): Values[string] {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** Leaves out a line such as "Renew here: {{buyUrl}}" when it has nothing to tell. */
function withoutEmptyLines(text: string, values: Values): string {
  const tells = (line: string): boolean => {
    const names = [...line.matchAll(PLACEHOLDER)].map(([, name = '']) => name);
    return names.length === 0 || names.some((name) => name === 'customer' || valueOf(values, name));
  };
  const lines = text.split('\n').filter(tells);
  return `${lines
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim()}\n`;
}

function asText(value: string | readonly Section[]): string {
  if (typeof value === 'string') return oneLine(value);
  const sections = value.map(({ heading, code }) => [heading && oneLine(heading), code && wrapped(code)]);
  return sections.map((parts) => parts.filter(Boolean).join('\n\n')).join(value[0]?.code ? '\n\n' : '\n');
}

function asHtml(value: string | readonly Section[]): string {
  if (typeof value === 'string') return escapeHtml(oneLine(value));
  const sections = value.map(({ heading, code = '' }) => {
    const style = `${CODE_STYLE};font-size:${code.length > KEY_LENGTH ? 12 : 18}px`;
    const title = heading ? `<div><b>${escapeHtml(oneLine(heading))}</b></div>\n` : '';
    return title + (code && `<pre style="${style}">\n${wrapped(code)}\n</pre>\n`);
  });
  return sections.join('');
}

function htmlFrom(text: string, values: Values): string {
  const linked: Format = (value, name) =>
    LINKS.includes(name) ? `<a href="${asHtml(value)}">${asHtml(value)}</a>` : asHtml(value);
  const blocks = text
    .trim()
    .split('\n\n')
    .map((paragraph) => fill(escapeHtml(paragraph).replaceAll('\n', '<br>\n'), values, linked))
    .map((html) => `<div style="margin:0 0 16px">${html}</div>`);
  return `<!doctype html>\n<html><body style="${BODY_STYLE}">\n${blocks.join('\n')}\n</body></html>\n`;
}

function wrapped(code: string): string {
  return code.match(CODE_LINE)?.join('\n') ?? '';
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"'`=]/g, (character) => `&#${character.charCodeAt(0)};`);
}
