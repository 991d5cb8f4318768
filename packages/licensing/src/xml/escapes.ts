const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The value of text between tags, which the scan has passed. */
export function textValue(source: string): string {
  return withoutReferences(withLineFeeds(source));
}

/** The value of an attribute. XML reads a tab or line break in it as a space, unless it is written as a reference. */
export function attributeText(source: string): string {
  return /[&\t\n\r]/.test(source) ? withoutReferences(source.replace(/\r\n|[\t\n\r]/g, ' ')) : source;
}

export function withLineFeeds(source: string): string {
  return source.includes('\r') ? source.replace(/\r\n?/g, '\n') : source;
}

function withoutReferences(source: string): string {
  if (!source.includes('&')) return source;
  const pieces: string[] = [];
  let from = 0;
  for (let at = source.indexOf('&'); at >= 0; at = source.indexOf('&', from)) {
    const end = source.indexOf(';', at);
    const name = source.slice(at + 1, end);
    const character = name[0] === '#' ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : ENTITIES[name];
    pieces.push(source.slice(from, at), character as string);
    from = end + 1;
  }
  return pieces.join('') + source.slice(from);
}
