import { createVerifier, defineProduct } from '@keyseal/licensing';
import { createSigner, issueLicense, readUnverifiedLicense } from '@keyseal/licensing/issuing';
import { describe, expect, it, vi } from 'vitest';
import { atelier, decode, demo, ecKey, encode, issue, machine, otherMachine, reasonOf } from './support.js';
import { resigned, rsaKey, signer, uid, vendor, verify } from './support.js';

describe('verify', () => {
  it('returns what was issued', async () => {
    const { text, license } = await issueLicense({
      product: demo,
      signer,
      uid: uid.toLowerCase(),
      fields: { EnableFeature02: true },
    });
    expect(license).toMatchObject({ uid, fields: { EnableFeature01: false, EnableFeature02: true } });
    expect(await verify(text)).toEqual({
      valid: true,
      status: 'valid',
      reason: 'ok',
      message: 'Your license is active.',
      messageId: 'ok',
      license,
    });
  });

  it('binds a single license to its machine, and never probes for a volume license', async () => {
    expect(await verify(await issue(), { hardware: otherMachine })).toMatchObject({
      status: 'invalid',
      reason: 'wrong-machine',
      license: { uid },
    });
    const hardware = vi.fn();
    expect(await reasonOf(await issue({ volume: true }), { hardware })).toBe('ok');
    expect(hardware).not.toHaveBeenCalled();
  });

  it('refuses a sibling product and another class', async () => {
    const text = await issue({ volume: true });
    expect(await reasonOf(text, { product: { ...demo, appName: 'Sibling' } })).toBe('wrong-product');
    expect(await reasonOf(text, { product: { ...demo, licenseClass: 'Other' } })).toBe('wrong-product');
  });

  it('tells an edit from a foreign key, and shows the content of neither', async () => {
    const edited = await verify(encode(decode(await issue()).replace('false', 'true')));
    const foreign = await verify(await issue({ signer: createSigner(rsaKey()) }));
    expect([edited.reason, foreign.reason]).toEqual(['altered', 'untrusted']);
    expect([edited.license, foreign.license]).toEqual([undefined, undefined]);
  });

  it('keeps a retired key working beside a new one, until it is dropped', async () => {
    const next = ecKey();
    const [old, fresh] = [await issue(), await issue({ signer: createSigner(next) })];
    const both = { certificates: [next.publicKey, vendor.publicKey] };
    expect([await reasonOf(old, both), await reasonOf(fresh, both)]).toEqual(['ok', 'ok']);
    expect(await reasonOf(old, { certificates: [next.publicKey] })).toBe('untrusted');
    expect(fresh.length).toBeLessThan(old.length - 300);
  });

  it('reads 1024-bit keys unless the vendor switches that off', async () => {
    const weak = rsaKey(1024);
    const text = await issue({ signer: createSigner(weak) });
    expect(await reasonOf(text, { certificates: [weak.publicKey] })).toBe('ok');
    expect(await reasonOf(text, { certificates: [weak.publicKey], allowLegacy: false })).toBe('untrusted');
  });

  it('gives no verdict when the probe fails, and probes again next time', async () => {
    const hardware = vi.fn().mockRejectedValueOnce(new Error('busy')).mockResolvedValue(machine);
    const verifier = createVerifier({ product: demo, certificates: [vendor.publicKey], hardware });
    const text = await issue();
    expect(await verifier.verify(text)).toMatchObject({ status: 'undefined', reason: 'hardware-unreadable' });
    expect([(await verifier.verify(text)).reason, await verifier.uid()]).toEqual(['ok', uid]);
    expect(hardware).toHaveBeenCalledTimes(2);
  });

  it("runs the product's own validation last", async () => {
    const text = await issue();
    const judged = (validate) => verify(text, { product: { ...demo, validate } });
    expect(await judged(async ({ fields }) => fields.EnableFeature01 || 'Buy the first feature.')).toMatchObject({
      reason: 'rejected',
      message: 'Buy the first feature.',
    });
    expect((await judged(() => false)).reason).toBe('rejected');
    expect((await judged(() => JSON.parse('{'))).reason).toBe('rejected');
    expect((await judged(() => undefined)).reason).toBe('ok');
  });
});

describe('licenses and products of different ages', () => {
  it('reads a field that the license lacks as its default, and passes over one that the product lacks', async () => {
    const fields = { ...atelier.fields, Limit: { type: 'integer', default: 5 } };
    const { license } = await verify(await issue(), { product: defineProduct({ ...demo, fields }) });
    expect(license.fields).toEqual({
      Owner: '',
      Seats: 0,
      Price: '0',
      Edition: 'Basic',
      Export: false,
      Modules: [],
      Limit: 5,
    });
  });

  it.each([
    ['version', (xml) => xml.replace('version="1">', 'version="2">')],
    ['restriction', (xml) => xml.replace('</Keyseal>', '<Country>DE</Country></Keyseal>')],
    ['attribute', (xml) => xml.replace('<Product>', '<Product only="x">')],
    ['namespace', (xml) => xml.replace('urn:keyseal:license', 'urn:keyseal:license2')],
  ])('never ignores an unknown %s', async (_, edit) => {
    expect(await reasonOf(await resigned(await issue(), edit))).toBe('newer-format');
  });
});

describe('issueLicense', () => {
  it.each([
    [{ uid, volume: true }, 'bad-order'],
    [{ fields: { Nope: true } }, 'unknown-field'],
    [{ fields: { EnableFeature01: 'true' } }, 'bad-field-value'],
    [{ edition: 'Gold' }, 'unknown-edition'],
    [{ terms: { expiry: '2031-01-01' } }, 'bad-terms'],
    [{ terms: { graceDays: 3 } }, 'bad-terms'],
    [{ terms: { trial: true } }, 'bad-terms'],
    [{ terms: { versions: 'two' } }, 'bad-terms'],
    [{ terms: { starts: '2031-01-02', expires: '2031-01-01' } }, 'bad-terms'],
    [{ terms: { customer: 'x'.repeat(800_000) } }, 'too-large'],
    [{ signer: { publicKey: vendor.publicKey, sign: async () => Buffer.alloc(256) } }, 'bad-signer'],
  ])('refuses order %#', async (order, code) => await expect(issue(order)).rejects.toMatchObject({ code }));

  it('starts from an edition, which single fields override', async () => {
    const product = defineProduct({ ...demo, editions: { Pro: { EnableFeature01: true, EnableFeature02: true } } });
    const { license } = await verify(await issue({ product, edition: 'pro', fields: { EnableFeature02: false } }));
    expect(license.fields).toEqual({ EnableFeature01: true, EnableFeature02: false, EnableFeature03: false });
  });
});

describe('readUnverifiedLicense', () => {
  it('guesses the fields without a product, and agrees with verify on the id', async () => {
    const fields = { Owner: 'Ann', Seats: 3, Price: '1.50', SupportUntil: '2031-03-04', Export: true, Modules: ['a'] };
    const text = await resigned(await issue({ product: atelier, volume: true, fields }), (xml) =>
      xml.replace(/<Keyseal.*<\/Keyseal>/, ''),
    );
    const read = readUnverifiedLicense(`Hello\n${text}\nBye`);
    expect(read).toMatchObject({
      text,
      license: { fields, id: (await verify(text, { product: atelier })).license.id },
    });
    expect(read.fields).toMatchObject({
      Seats: { type: 'integer' },
      Price: { type: 'decimal' },
      SupportUntil: { type: 'date' },
    });
    expect(() => readUnverifiedLicense(text.slice(0, 500))).toThrow(expect.objectContaining({ code: 'truncated' }));
  });
});
