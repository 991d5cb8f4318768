import { createVerifier, defineProduct, computeUid } from '@keyseal/licensing';
import { createSigner, issueLicense, signXml } from '@keyseal/licensing/issuing';
import { generateKeyPairSync } from 'node:crypto';

export const demo = defineProduct({
  appName: 'DemoWinFormApp',
  licenseClass: 'MyLicense',
  fields: {
    EnableFeature01: { type: 'boolean' },
    EnableFeature02: { type: 'boolean' },
    EnableFeature03: { type: 'boolean' },
  },
});

export const atelier = defineProduct({
  appName: 'Atelier',
  licenseClass: 'AtelierLicense',
  fields: {
    Owner: { type: 'string' },
    Seats: { type: 'integer' },
    Price: { type: 'decimal' },
    Edition: { type: 'enum', values: ['Basic', 'Pro', 'Enterprise'] },
    SupportUntil: { type: 'date' },
    ShippedAt: { type: 'datetime' },
    Export: { type: 'boolean' },
    Modules: { type: 'list' },
    Note: { type: 'string', optional: true },
  },
});

export const machine = {
  processorId: 'BFEBFBFF000A0671',
  boardSerial: 'K7M0QX41',
  systemUuid: '7B1E5C02-93AD-4F11-8E60-2C4D9A10BB35',
  diskSerial: 'S6B0NL0T991273',
  volumeSerial: '5E21D7A0',
  machineId: 'c3f09a71-52de-4b8c-a1e4-70d2b6f81c59',
};
export const otherMachine = {
  processorId: 'BFEBFBFF000A0671',
  boardSerial: 'R2D9TT08',
  systemUuid: '1F6A0D94-22C7-4E0B-9B13-88E5F0A7C641',
  diskSerial: 'WX72A31K5520',
  volumeSerial: '90C4E81B',
  machineId: '08b7e6d5-4c3a-4921-bf0e-d1c2a3948576',
};
export const uid = computeUid(demo.appName, machine);

export const rsaKey = (modulusLength = 2048) => generateKeyPairSync('rsa', { modulusLength });
export const ecKey = () => generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
export const vendor = rsaKey();
export const signer = createSigner(vendor);

export const encode = (xml) => Buffer.from(xml).toString('base64');
export const decode = (text) => Buffer.from(text, 'base64').toString();

/** A license's text; single for `machine` unless the order says otherwise. */
export async function issue(order = {}) {
  const target = order.volume || order.request || order.uid ? {} : { uid };
  return (await issueLicense({ product: demo, signer, ...target, ...order })).text;
}

export function verify(text, options = {}) {
  return createVerifier({ product: demo, certificates: [vendor.publicKey], hardware: machine, ...options }).verify(
    text,
  );
}

export async function reasonOf(text, options) {
  return (await verify(text, options)).reason;
}

export const unsigned = (xml) => xml.replace(/<Signature .*<\/Signature>/s, '');

/** The vendor's own signature over edited XML, as another issuer or a later release might write it. */
export async function resigned(text, edit) {
  const before = unsigned(decode(text));
  const after = edit(before);
  if (after === before) throw new Error('The edit changed nothing.');
  return encode(await signXml(after, signer));
}

export const at = (time) => ({ clock: () => new Date(time) });
