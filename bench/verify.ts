// A full verify beside its peers, taking turns in one run, on licenses that no round has seen before.
import { computeUid, createVerifier } from '@keyseal/licensing';
import { createSigner, issueLicense } from '@keyseal/licensing/issuing';
import { importSPKI, jwtVerify, SignJWT } from 'jose';
import assert from 'node:assert/strict';
import { generateKeyPairSync, randomUUID, sign, verify } from 'node:crypto';
import { SignedXml } from 'xml-crypto';
import { isInstalled } from '../scripts/lib/system-tools.mjs';
import { timeDotNet } from '../test/support/qlicense.js';
import { median, millisecondsOf, report } from './measure.js';

const ROUNDS = 6;
const LICENSES_PER_ROUND = 300;
const hardware = { processorId: 'BFEBFBFF000A0671', boardSerial: 'K7M0QX41', volumeSerial: '5E21D7A0' };
const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 3072 });
const signer = createSigner(privateKey);

function productWith(count) {
  const fields = Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`Feature${index}`, { type: 'boolean' }]),
  );
  return { appName: 'Bench', licenseClass: 'MyLicense', fields };
}

async function licenses(product, count) {
  const order = { product, signer, uid: computeUid(product.appName, hardware), fields: { Feature0: true } };
  return (await Promise.all(Array.from({ length: count }, () => issueLicense(order)))).map(({ text }) => text);
}

async function timeEach(inputs, check) {
  const times = [];
  for (const input of inputs) times.push(await millisecondsOf(async () => assert(await check(input))));
  return times;
}

function timeKeyseal(product, texts) {
  const verifier = createVerifier({ product, certificates: [publicKey], hardware });
  return timeEach(texts, async (text) => (await verifier.verify(text)).valid);
}

/** Only `checkSignature` is timed, not the decoding or the loading of the signature. */
function timeXmlCrypto(texts) {
  const loaded = texts.map((text) => {
    const xml = Buffer.from(text, 'base64').toString();
    const checker = new SignedXml({ publicCert: publicKey });
    checker.loadSignature(/<Signature .*<\/Signature>/.exec(xml)[0]);
    return { xml, checker };
  });
  return timeEach(loaded, ({ xml, checker }) => checker.checkSignature(xml));
}

async function timeJose(texts) {
  const key = await importSPKI(publicKey.export({ type: 'spki', format: 'pem' }), 'RS256');
  const token = () =>
    new SignJWT({ jti: randomUUID(), Feature0: true }).setProtectedHeader({ alg: 'RS256' }).sign(privateKey);
  return timeEach(await Promise.all(texts.map(token)), (jwt) => jwtVerify(jwt, key));
}

function timeNodeCrypto(texts) {
  const signed = texts.map((text) => Buffer.from(text)).map((data) => [data, sign('sha256', data, privateKey)]);
  return timeEach(signed, ([data, signature]) => verify('sha256', data, publicKey, signature));
}

async function againstPeers() {
  const product = productWith(3);
  const times = { keyseal: [], wrapped: [], xmlCrypto: [], dotNet: [], jose: [], nodeCrypto: [] };
  for (let round = 0; round <= ROUNDS; round += 1) {
    const texts = await licenses(product, LICENSES_PER_ROUND);
    const measured = {
      keyseal: await timeKeyseal(product, texts),
      // As a mail program delivers them.
      wrapped: await timeKeyseal(
        product,
        texts.map((text) => text.replace(/.{76}/g, '$&\r\n')),
      ),
      xmlCrypto: await timeXmlCrypto(texts),
      // Mono starts anew each round, so its first third warms it up.
      dotNet: isInstalled('mono') ? timeDotNet(publicKey, texts).slice(LICENSES_PER_ROUND / 3) : [],
      jose: await timeJose(texts),
      nodeCrypto: await timeNodeCrypto(texts),
    };
    if (round > 0) for (const name of Object.keys(times)) times[name].push(...measured[name]);
  }
  const ours = median(times.keyseal);
  report('Keyseal, pasted text to result', `${ours.toFixed(3)} ms`);
  const wrapped = median(times.wrapped);
  const lead = median(times.xmlCrypto) / wrapped;
  report(`Keyseal, line-wrapped (xml-crypto ${lead.toFixed(1)}x this)`, `${wrapped.toFixed(3)} ms`, '5x', lead >= 5);
  for (const [name, samples, bar] of [
    ['xml-crypto checkSignature', times.xmlCrypto, 5],
    ['.NET SignedXml on Mono', times.dotNet, 3],
    ['jose, an RS256 JWT', times.jose],
    ['node:crypto verify alone', times.nodeCrypto],
  ]) {
    const ratio = median(samples) / ours;
    if (samples.length === 0) report(name, 'not run');
    else
      report(`${name} (${ratio.toFixed(1)}x ours)`, `${median(samples).toFixed(3)} ms`, bar && `${bar}x`, ratio >= bar);
  }
}

async function growth() {
  const products = [1, 10, 100].map((factor) => productWith(10 * factor));
  const times = products.map(() => []);
  const sizes = [];
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const [index, product] of products.entries()) {
      const texts = await licenses(product, 30);
      sizes[index] = texts[0].length;
      times[index].push(...(await timeKeyseal(product, texts)));
    }
  }
  for (const index of [1, 2]) {
    const [cost, size] = [median(times[index]) / median(times[0]), sizes[index] / sizes[0]];
    report(`${10 ** index}x the fields, cost`, `${cost.toFixed(1)}x`, `the size, ${size.toFixed(1)}x`, cost <= size);
  }
}

async function refusals() {
  const verifier = createVerifier({ product: productWith(3), certificates: [publicKey], hardware });
  const asLicense = (content) => Buffer.from(`<LicenseEntity>${content}</LicenseEntity>`).toString('base64');
  const oversized = {
    '100 MB of text': 'A'.repeat(100_000_000),
    '100,000 levels': asLicense('<a>'.repeat(100_000) + '</a>'.repeat(100_000)),
    '190,000 elements': asLicense('<a/>'.repeat(190_000)),
  };
  for (const [name, text] of Object.entries(oversized)) {
    const time = median(
      await timeEach(Array(5).fill(text), async () => (await verifier.verify(text)).reason === 'too-large'),
    );
    report(`refusing ${name}`, `${time.toFixed(1)} ms`, '100 ms', time < 100);
  }
}

void againstPeers().then(growth).then(refusals);
