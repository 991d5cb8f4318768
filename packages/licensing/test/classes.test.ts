import { defineProduct, issueNotices, parseFieldValue } from '@keyseal/licensing';
import { deriveProduct, draftLicense, readUnverifiedLicense, signXml } from '@keyseal/licensing/issuing';
import { describe, expect, it } from 'vitest';
import { at, decode, encode, issue, signer, uid, verify } from './support.js';

const NAMESPACES = 'xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const VOLUME = '<UID /><Type>Volume</Type>';

/** A license as QLicense writes it. */
async function old(content, { head = VOLUME, licenseClass = 'Own' } = {}) {
  const created = '<CreateDateTime>2019-03-04T10:11:12</CreateDateTime>';
  const xml = `<LicenseEntity ${NAMESPACES} xsi:type="${licenseClass}">${head}${created}${content}</LicenseEntity>`;
  return encode(await signXml(xml, signer));
}

const productOf = (fields, rest) =>
  defineProduct({ appName: 'DemoWinFormApp', licenseClass: 'Own', qlicense: true, fields, ...rest });
const contentOf = (text) => /<\/CreateDateTime>(.*)<Keyseal /s.exec(decode(text))[1];
const written = async (product, order) => contentOf(await issue({ product, volume: true, ...order }));

async function derive(...contents) {
  const texts = await Promise.all(contents.map((content) => old(content)));
  const { product, notes } = deriveProduct({ appName: 'A', files: texts.map((content) => ({ name: 'a', content })) });
  return { ...defineProduct(product), notes: notes.join('\n') };
}

describe('a field that stands for a term', () => {
  const product = productOf({
    Until: { type: 'datetime', term: 'expires' },
    From: { type: 'date', term: 'starts' },
    Who: { type: 'string', optional: true, term: 'customer', xml: 'Owner/Name' },
  });
  const judged = async (content) => verify(await old(content), { product, ...at('2030-06-15T12:00:00Z') });

  it.each([
    ['<Until>2020-01-02T00:00:00</Until>', 'expired'],
    ['<Until>2030-06-15T00:00:00+02:00</Until>', 'ok'],
    ['<From>2031-01-01T00:00:00</From>', 'not-yet-valid'],
  ])('is enforced: %s', async (content, reason) => expect((await judged(content)).reason).toBe(reason));

  it.each(['0001-01-01T00:00:00', '0001-01-01T01:00:00+01:00', '1753-01-01T00:00:00', '9999-12-31T23:59:59.9999999'])(
    'takes %s for none',
    async (date) => expect((await judged(`<Until>${date}</Until><From>${date}</From>`)).license.terms).toEqual({}),
  );

  it('is filled from the term, to the end of the last day, and with a date that no app refuses for none', async () => {
    expect(await written(product, { terms: { expires: '2090-06-30', starts: '2030-01-01', customer: 'Ann' } })).toBe(
      '<Until>2090-06-30T23:59:59</Until><From>2030-01-01T00:00:00</From><Owner><Name>Ann</Name></Owner>',
    );
    expect(await written(product, { fields: { Until: '2090-06-30T00:00:00' } })).toContain('2090-06-30T23:59:59');
    expect(await written(product)).toBe('<Until>9999-12-31T23:59:59</Until><From>0001-01-01T00:00:00</From>');
  });

  it('fills the term, which apps without the mapping then apply, and may not contradict it', async () => {
    const fields = { Until: '2090-06-30T08:00:00', Who: 'Ann' };
    const text = await issue({ product, volume: true, fields, terms: { graceDays: 3 } });
    expect(readUnverifiedLicense(text).license.terms).toEqual({ expires: '2090-06-30', customer: 'Ann', graceDays: 3 });
    await expect(written(product, { fields, terms: { expires: '2091-01-01' } })).rejects.toMatchObject({
      code: 'bad-terms',
      message: expect.stringMatching(/Until.*2090-06-30.*2091-01-01/),
    });
  });

  it('yields to the term of a license that was renewed before the mapping, and is mended in its successor', async () => {
    const unmapped = productOf({ Until: { type: 'datetime' } });
    const order = { volume: true, fields: { Until: '2020-01-02T00:00:00' }, terms: { expires: '2090-06-30' } };
    const text = await issue({ product: unmapped, ...order });
    expect((await verify(text, { product })).reason).toBe('ok');
    expect(await written(product, { predecessor: { text } })).toBe('<Until>2090-06-30T23:59:59</Until>');
  });

  it('keeps its time of day in a successor, unless the term changes', async () => {
    const content = '<Until>2040-01-02T08:30:00.5+01:00</Until>';
    const predecessor = { text: await old(content) };
    expect(await written(product, { predecessor })).toBe(content);
    expect(await written(product, { predecessor, terms: { expires: '' } })).toBe('<Until>9999-12-31T23:59:59</Until>');
    const fields = { Until: '2050-01-01T00:00:00' };
    expect(draftLicense({ product, volume: true, predecessor, fields }).terms).toEqual({ expires: '2050-01-01' });
  });

  it('counts only while its switch is on, which an expiry sets', async () => {
    const product = productOf({
      Trial: { type: 'boolean' },
      End: { type: 'date', term: 'expires', termWhen: { Trial: true } },
    });
    const [paid, trial] = await Promise.all(
      [false, true].map((on) => old(`<Trial>${on}</Trial><End>2020-01-01T00:00:00</End>`)),
    );
    expect([(await verify(paid, { product })).reason, (await verify(trial, { product })).reason]).toEqual([
      'ok',
      'expired',
    ]);
    expect(await written(product, { predecessor: { text: paid }, terms: { expires: '2090-01-01' } })).toBe(
      '<Trial>true</Trial><End>2090-01-01T23:59:59</End>',
    );
    const bought = await issue({ product, volume: true, predecessor: { text: trial }, fields: { Trial: false } });
    expect((await verify(bought, { product })).reason).toBe('ok');
  });
});

describe('the notices about QLicense apps', () => {
  const messages = (product, terms, algorithm) =>
    issueNotices(draftLicense({ product, volume: true, terms }), { product, algorithm }).map(({ message }) => message);
  const expires = '2090-01-01';

  it('appear only for a product that has such apps', () => {
    const modern = productOf({}, { qlicense: undefined });
    expect([messages(modern, { expires }), messages(modern, {}, 'ecdsa-p256')]).toEqual([[], []]);
    expect(messages(productOf({}), { expires })).toEqual([expect.stringContaining('never ends')]);
    expect(messages(productOf({}), {}, 'ecdsa-p256')).toEqual([expect.stringContaining('cannot read')]);
  });

  it('name only what no field carries, and a field that should', () => {
    const mapped = productOf({ ExpireDate: { type: 'date', term: 'expires' } });
    expect([messages(mapped, { expires }), messages(mapped, { expires: '9999-12-31' })]).toEqual([[], []]);
    expect(messages(mapped, { expires, versions: '2.x' })).toEqual([
      'QLicense apps ignore the versions of this license.',
    ]);
    const unmapped = productOf({ ExpireDate: { type: 'date' } }, { qlicense: undefined });
    expect(messages(unmapped, { expires })).toEqual([expect.stringContaining('let ExpireDate stand for')]);
  });
});

describe('the shapes of a class', () => {
  const product = productOf({
    Level: { type: 'string', optional: true },
    Tier: { type: 'string' },
    Token: { type: 'string', format: 'guid' },
    Span: { type: 'string', format: 'duration' },
    Big: { type: 'string', format: 'integer', xml: 'Limits/@big' },
    Rights: { type: 'list', layout: 'spaced', choices: ['Read', 'Write'] },
    Channels: { type: 'list', item: 'int', format: 'integer' },
    Host: { type: 'list', layout: 'repeated' },
    Parts: { type: 'list', item: 'Part', format: 'any' },
  });
  const typed = (name, text) => parseFieldValue(name, product.fields[name], text);

  it.each([
    ['Token', '{3F2504E04F8941D39A0C0305E82C3301}', '<Token>3F2504E0-4F89-41D3-9A0C-0305E82C3301</Token>'],
    ['Span', '30.12:00:00', '<Span>P30DT12H00M00S</Span>'],
    ['Big', ' 9223372036854775807', '<Limits big="9223372036854775807" />'],
    ['Rights', 'read | WRITE', '<Rights>Read Write</Rights>'],
    ['Channels', '4, 9', '<Channels><int>4</int><int>9</int></Channels>'],
    ['Host', 'a; b', '<Host>a</Host><Host>b</Host>'],
    [
      'Parts',
      '[{"@Id": 7, "Title": "<a>", "Port": [1, 2]}]',
      '<Part Id="7"><Title>&lt;a&gt;</Title><Port>1</Port><Port>2</Port></Part>',
    ],
  ])('writes %s=%s', async (name, text, xml) => {
    expect(await written(product, { fields: { [name]: typed(name, text) } })).toContain(xml);
  });

  it.each([
    ['Token', 'abc', /Token must be a GUID/],
    ['Span', '30', /time span/],
    ['Big', '18446744073709551616', /64 bits/],
    ['Rights', 'Read Own', /one of Read, Write, not "Own"/],
    ['Channels', '4, x', /Each item of Channels/],
    ['Parts', '{"a b": 1}', /object in JSON/],
    ['Parts', '{"Title": "x"', /object in JSON/],
  ])('refuses %s=%s', (name, text, cause) => expect(() => typed(name, text)).toThrow(cause));

  it('leaves out what is unset, where .NET would throw on an empty element', async () => {
    expect(await written(product, { fields: { Level: '', Token: '' } })).toBe('<Rights /><Channels /><Parts />');
  });

  it('changes one value of a successor and keeps all around it', async () => {
    const rest = '<Other x="1"><Deep xsi:nil="true" /></Other><Other />';
    const predecessor = { text: await old(`<Limits unit="GB"><Max>9007199254740993</Max></Limits>${rest}`) };
    expect(await written(product, { predecessor, fields: { Big: '5', Level: 'Pro' } })).toBe(
      `<Level>Pro</Level><Limits unit="GB" big="5"><Max>9007199254740993</Max></Limits>${rest}`,
    );
  });

  it("keeps a UID of the vendor's own making", async () => {
    const text = await old('', { head: '<UID>9f86d081884c</UID><Type>Single</Type>' });
    const next = await issue({ product, uid: '9F86D081884C', predecessor: { text } });
    expect(decode(next)).toContain('<UID>9f86d081884c</UID>');
  });

  it.each([
    [{ A: { type: 'integer', term: 'expires' } }, /option term, which is for a string or date/],
    [{ A: { type: 'string', term: 'expires' } }, /takes customer, email/],
    [{ A: { type: 'date', term: 'expires' }, B: { type: 'date', term: 'expires' } }, /A and B both stand for the term/],
    [{ A: { type: 'date', term: 'expires', termWhen: { B: true } } }, /must be a boolean field/],
    [{ A: { type: 'string' }, B: { type: 'string', xml: 'A' } }, /A and B both stand for A/],
    [{ A: { type: 'list' }, B: { type: 'string', xml: 'A/B' } }, /B stands inside the field A/],
    [{ A: { type: 'string', xml: 'Keyseal/Expires' } }, /reserves/],
    [{ A: { type: 'string', xml: 'a><b' } }, /write it like/],
    [{ A: { type: 'string', xml: '@xmlns' } }, /write it like/],
    [{ A: { type: 'list', xml: '@A' } }, /is an attribute/],
    [{ A: { type: 'list', item: 'a b' } }, /item name/],
  ])('refuses the fields %j', (fields, cause) => expect(() => productOf(fields)).toThrow(cause));
});

describe('a genuine license that does not fit the product', () => {
  const product = productOf({
    Release: { type: 'decimal' },
    Tier: { type: 'enum', values: ['A'] },
    Name: { type: 'string' },
  });

  it.each([
    ['<Release>2.5.1</Release>', VOLUME, 'Release', /"2.5.1".*decimal/],
    ['<Release>1</Release><Release>2</Release>', VOLUME, 'Release', /is repeated/],
    ['<Tier>B</Tier>', VOLUME, 'Tier', /does not list/],
    ['<Name><First>A</First></Name>', VOLUME, 'Name', /list or an object/],
    ['', '<Type>Unknown</Type>', 'Type', /acceptUnknownType/],
    ['', '<Type>Site</Type>', 'Type', /"Site"/],
  ])('is refused by name: %s %s', async (content, head, field, cause) => {
    const text = await old(content, { head });
    const message = expect.stringContaining(`genuine, but this version of the app cannot read its ${field}.`);
    expect(await verify(text, { product })).toMatchObject({ status: 'invalid', message });
    expect(() => readUnverifiedLicense(text, product)).toThrow(cause);
  });

  it('is not called genuine when its signature fails', async () => {
    const edited = decode(await old('<Release>2.5</Release>')).replace('2.5<', '2.5.1<');
    expect((await verify(encode(edited), { product })).reason).toBe('altered');
  });

  it('is read with the Type Unknown where the product says so, and stays bound to its UID', async () => {
    const options = { product: { ...product, acceptUnknownType: true } };
    const reasons = [];
    for (const own of ['', uid, '1-2-3-4'])
      reasons.push((await verify(await old('', { head: `<UID>${own}</UID><Type>Unknown</Type>` }), options)).reason);
    expect(reasons).toEqual(['ok', 'ok', 'wrong-machine']);
  });
});

describe('deriveProduct', () => {
  const text = { type: 'string', optional: true };
  const date = (name, day = '2020-01-02') => `<${name}>${day}T00:00:00</${name}>`;

  it.each([
    ['Release', ['2.5'], text],
    ['Release', ['2.5', '3.0', '3.1'], text],
    ['LicenseNumber', ['1001', '1002', '1003'], text],
    ['Level', ['2'], { ...text, format: 'integer' }],
    ['Level', ['1', '2', '3'], { type: 'integer' }],
    ['MaxUsers', ['5'], { type: 'integer' }],
    ['MaxUsers', ['5', 'many'], text],
    ['MaxBytes', ['5', '9223372036854775807'], { ...text, format: 'integer' }],
    ['Price', ['12'], { type: 'decimal' }],
    ['Tier', ['Pro', 'Basic'], text],
    ['Rights', ['Read', 'Read Write', 'Write'], { type: 'list', layout: 'spaced', choices: ['Read', 'Write'] }],
    ['Contact', ['Ann Lee', 'Ann Ray', 'Ann'], text],
    ['Modules', ['', '<int>1</int>'], { type: 'list', item: 'int', format: 'integer' }],
    ['Modules', [''], { ...text, format: 'any' }],
  ])('types %s from %j', async (name, values, field) => {
    expect((await derive(...values.map((value) => `<${name}>${value}</${name}>`))).fields).toEqual({ [name]: field });
  });

  it.each(['ExpireDate', 'Expire', 'ExpiryDate', 'LicenseEnd', 'ValidTo', 'Expiration_x0020_Date', 'TrialDate'])(
    'takes %s for the expiry, and says so',
    async (name) => {
      const { fields, notes } = await derive(date('SupportExpiry') + date(name));
      expect([fields[name].term, fields.SupportExpiry.term]).toEqual(['expires', undefined]);
      expect(notes).toMatch(new RegExp(`${name} is taken for the expiry.*has expired.*not enforce SupportExpiry`, 's'));
    },
  );

  it('finds the other terms, and the switch of a trial date', async () => {
    const owner = '<Owner><Name>Ann</Name><Email>ann@example.com</Email></Owner>';
    expect(
      (await derive(`${owner}${date('ValidFrom')}<TrialVersion>false</TrialVersion>${date('TrialDate')}`)).fields,
    ).toMatchObject({
      'Owner.Name': { term: 'customer', xml: 'Owner/Name' },
      'Owner.Email': { term: 'email' },
      ValidFrom: { term: 'starts' },
      TrialDate: { term: 'expires', termWhen: { TrialVersion: true } },
    });
  });

  it('enforces no date that only records the day of issue or is written as local text, and says that', async () => {
    const { fields, notes } = await derive(`${date('TrialDate', '2019-03-04')}<Expiry>01/02/2031</Expiry>`);
    expect(JSON.stringify(fields)).not.toContain('term');
    expect(notes).toContain('does not enforce TrialDate, Expiry');
  });

  it('names the files and classes that it leaves out', async () => {
    const contents = [await old(''), 'Call back', await old('', { licenseClass: 'Other' }), await old('<A>x</A>')];
    const files = contents.map((content, index) => ({ name: `${index}.lic`, content }));
    const { product, notes } = deriveProduct({ files });
    expect(product).toEqual({ appName: '', licenseClass: 'Own', qlicense: true, fields: { A: text } });
    expect(notes).toEqual([expect.stringMatching(/^1.lic was left out/), expect.stringMatching(/class Other/)]);
    expect(() => deriveProduct({ files: [files[1], files[1]] })).toThrow(/None of the files can be read. 1.lic/);
  });
});

it('derive points out words that may be flags, but not a name', async () => {
  const { notes } = await derive('<Modules>Cad Sim</Modules><Site>New York</Site>');
  expect(notes).toMatch(/^Modules: .*\[Flags\]/m);
});
