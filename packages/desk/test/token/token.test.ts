import { readPublicKey } from '@keyseal/licensing';
import { createKeyPair } from '@keyseal/licensing/issuing';
import { generateKeyPairSync, verify } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { softHsm } from '../../../../test/support/softhsm.js';
import { describeWith } from '../../../../test/support/tools.js';
import { listTokenKeys, openTokenKey } from '../../src/token/index.js';

const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 });
const ec = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const DATA = Buffer.from('license');
const thumbprintOf = ({ publicKey }) => readPublicKey(publicKey).thumbprint;
const holds = ({ publicKey }, data, signature) =>
  verify('sha256', data, { key: publicKey, dsaEncoding: 'ieee-p1363' }, signature);
const refusal = (code, text = '') => ({ code, message: expect.stringContaining(text) });

async function open(options) {
  const key = await openTokenKey(options);
  onTestFinished(key.close);
  return key;
}

/** Does to a token what softhsm2-util cannot. */
async function administer({ module, pin }, work) {
  const { default: p11 } = await import('pkcs11js');
  const api = new p11.PKCS11();
  api.load(module);
  api.C_Initialize();
  const session = api.C_OpenSession(api.C_GetSlotList(true)[0], p11.CKF_SERIAL_SESSION | p11.CKF_RW_SESSION);
  api.C_Login(session, p11.CKU_USER, pin);
  const template = (values) => Object.entries(values).map(([name, value]) => ({ type: p11[`CKA_${name}`], value }));
  work({ p11, api, session, template });
  api.C_Finalize();
}

describeWith('softhsm')('a key on a PKCS#11 token', () => {
  it.each([
    ['rsa', rsa],
    ['ecdsa-p256', ec],
  ])('signs many things at once with %s', async (algorithm, pair) => {
    const { signer, info } = await open(softHsm().addToken().addKey(pair.privateKey));
    expect(info).toMatchObject({ algorithm, thumbprint: thumbprintOf(pair), label: 'signing', token: 'Keyseal test' });
    const messages = Array.from({ length: 200 }, (_, index) => Buffer.from(`license ${index}`));
    const signatures = await Promise.all(messages.map(signer.sign));
    expect(messages.filter((data, index) => holds(pair, data, signatures[index]))).toHaveLength(200);
  });

  it('lists the supported keys, and chooses one by a typed thumbprint', async () => {
    const p384 = generateKeyPairSync('ec', { namedCurve: 'P-384' });
    const token = softHsm().addToken().addKey(rsa.privateKey).addKey(ec.privateKey).addKey(p384.privateKey);
    const listed = (await listTokenKeys(token)).map(({ thumbprint }) => thumbprint);
    expect(listed.sort()).toEqual([rsa, ec].map(thumbprintOf).sort());
    await expect(open(token)).rejects.toMatchObject(refusal('several-keys', thumbprintOf(ec)));
    await expect(open({ ...token, thumbprint: 'A'.repeat(40) })).rejects.toMatchObject(refusal('unknown-thumbprint'));
    const { info } = await open({ ...token, thumbprint: thumbprintOf(ec).toLowerCase().replace(/../g, '$& ') });
    expect(info.algorithm).toBe('ecdsa-p256');
  });

  it('takes the public half and the thumbprint from a certificate on the token', async () => {
    const { key, certificate } = await createKeyPair({ name: 'Acme', password: '', algorithm: 'ecdsa-p256' });
    const token = softHsm()
      .addToken()
      .addKey(key.privateKey, { id: '07', flags: ['--no-public-key'] });
    await administer(token, ({ p11, api, session, template }) => {
      const kind = { CLASS: p11.CKO_CERTIFICATE, CERTIFICATE_TYPE: p11.CKC_X_509, TOKEN: true };
      api.C_CreateObject(
        session,
        template({ ...kind, ID: Buffer.of(7), SUBJECT: Buffer.of(0x30, 0), VALUE: certificate }),
      );
    });
    const { signer, info } = await open(token);
    expect(info).toMatchObject({ thumbprint: key.thumbprint, subject: 'Acme' });
    expect(holds(key, DATA, await signer.sign(DATA))).toBe(true);
  });

  it('signs with a key born on the token that wants the PIN each time', async () => {
    const token = softHsm().addToken();
    await administer(token, ({ p11, api, session, template }) =>
      api.C_GenerateKeyPair(
        session,
        { mechanism: p11.CKM_RSA_PKCS_KEY_PAIR_GEN },
        template({ TOKEN: true, MODULUS_BITS: 2048, PUBLIC_EXPONENT: Buffer.of(1, 0, 1) }),
        template({ TOKEN: true, PRIVATE: true, SIGN: true, EXTRACTABLE: false, ALWAYS_AUTHENTICATE: true }),
      ),
    );
    const { signer } = await open(token);
    const signatures = await Promise.all([DATA, DATA].map(signer.sign));
    expect(signatures.map((signature) => holds(signer, DATA, signature))).toEqual([true, true]);
  });

  it('never hands out a signature that the public half refuses', async () => {
    const other = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const token = softHsm()
      .addToken()
      .addKey(ec.privateKey, { id: '07', flags: ['--no-public-key'] });
    await administer(token, ({ p11, api, session, template }) => {
      const spki = other.publicKey.export({ type: 'spki', format: 'der' });
      const point = {
        EC_PARAMS: spki.subarray(13, 23),
        EC_POINT: Buffer.concat([Buffer.of(4, 65), spki.subarray(-65)]),
      };
      const kind = { CLASS: p11.CKO_PUBLIC_KEY, KEY_TYPE: p11.CKK_EC, TOKEN: true, ID: Buffer.of(7) };
      api.C_CreateObject(session, template({ ...kind, ...point }));
    });
    const { signer } = await open(token);
    await expect(signer.sign(DATA)).rejects.toMatchObject(refusal('token-failed', 'does not match'));
  });

  it('refuses a wrong PIN, also while the token is open', async () => {
    const token = softHsm().addToken().addKey(ec.privateKey);
    await expect(open({ ...token, pin: '000000' })).rejects.toMatchObject(refusal('wrong-pin', 'Wrong PIN'));
    await expect(open({ ...token, pin: '' })).rejects.toMatchObject(refusal('wrong-pin', 'No PIN'));
    const { signer } = await open(token);
    await expect(open({ ...token, pin: '000000' })).rejects.toMatchObject(refusal('wrong-pin'));
    expect(holds(ec, DATA, await signer.sign(DATA))).toBe(true);
  });

  it('finishes waiting signatures on close, and leaves other users of the token alone', async () => {
    const token = softHsm().addToken().addKey(rsa.privateKey);
    const [first, second] = await Promise.all([open(token), open(token)]);
    const waiting = Promise.all([DATA, DATA, DATA].map(first.signer.sign));
    first.close();
    first.close();
    await expect(first.signer.sign(DATA)).rejects.toMatchObject(refusal('token-closed'));
    expect((await waiting).map((signature) => holds(rsa, DATA, signature))).toEqual([true, true, true]);
    expect(holds(rsa, DATA, await second.signer.sign(DATA))).toBe(true);
  });

  it('says which tokens there are instead of guessing', async () => {
    const hsm = softHsm();
    const unnamed = { module: hsm.module, pin: '123456' };
    await expect(open(unnamed)).rejects.toMatchObject(refusal('no-token', 'Plug it in'));
    const empty = hsm.addToken({ token: 'Empty' });
    const full = hsm.addToken({ token: 'Büro' }).addKey(ec.privateKey);
    await expect(open(unnamed)).rejects.toMatchObject(refusal('several-tokens', '"Büro"'));
    await expect(open({ ...unnamed, token: 'Gone' })).rejects.toMatchObject(refusal('no-token', '"Empty"'));
    await expect(open(empty)).rejects.toMatchObject(refusal('no-private-key'));
    expect((await open(full)).info.token).toBe('Büro');
  });

  it('names a module that is missing or is no library', async () => {
    const module = join(scratchFolder(), 'token.so');
    await expect(open({ module, pin: '1' })).rejects.toMatchObject(refusal('bad-token-module', 'no such file'));
    writeFileSync(module, 'text');
    await expect(open({ module, pin: '1' })).rejects.toMatchObject(refusal('bad-token-module', module));
  });
});

it('says what to install when pkcs11js is absent', async () => {
  vi.doMock('pkcs11js', () => Promise.reject(new Error('Cannot find package')));
  onTestFinished(() => vi.doUnmock('pkcs11js'));
  await expect(listTokenKeys({ module: 'token.so', pin: '1' })).rejects.toMatchObject(
    refusal('token-support-missing', 'npm install pkcs11js'),
  );
});
