import type { Keywords } from './dialects.js';

/** The keywords, with their synonyms, that have a field of their own. A second one would silently win. */
const RESERVED =
  /^(datasource|server|host|addr|address|networkaddress|port|database|db|initialcatalog|user|userid|uid|username|password|pwd|psw|integratedsecurity|trusted_connection|encrypt|trustservercertificate|sslmode)$/;

export function isReservedKeyword(keyword: string): boolean {
  return RESERVED.test(keyword.toLowerCase().replace(/[ -]/g, ''));
}

/** Text that DbConnectionStringBuilder parses back to the same values. */
export function formatKeywords(keywords: Keywords): string {
  return Object.entries(keywords)
    .flatMap(([keyword, value]) => (value === undefined ? [] : `${keyword}=${formatValue(value)}`))
    .join(';');
}

function formatValue(value: string | number | boolean): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  const text = String(value);
  if (/^[^"'=;\s\p{C}]+$/u.test(text)) return text;
  return text.includes('"') && !text.includes("'") ? `'${text}'` : `"${text.replaceAll('"', '""')}"`;
}
