import { formatPublicKey } from '@keyseal/licensing';
import { formatPrivateKeyXml } from '@keyseal/licensing/issuing';
import { join } from 'node:path';
import { monoProgram } from './mono.js';

const [peer, vendor] = ['LicensePeer.cs', 'VendorClasses.cs'].map((name) =>
  monoProgram(...[name, 'QLicenseSignature.cs'].map((file) => join(import.meta.dirname, file))),
);

function runJobs(args, keyXml, jobs, program = peer) {
  return program(args, [keyXml.trim(), ...jobs, ''].join('\n'))
    .trimEnd()
    .split('\n');
}

/**
 * Licenses signed by .NET, one for each object of values, such as `{ UID, Type: 'Single', EnableFeature01: true }`.
 * `privateKey` is an RSA KeyObject.
 */
export function signWithDotNet(privateKey, licenses, { licenseClass = 'MyLicense', sha1 = false } = {}) {
  const jobs = licenses.map((values) => JSON.stringify(values));
  const keyXml = formatPrivateKeyXml(privateKey);
  return runJobs(['sign', licenseClass, sha1 ? 'sha1' : 'sha256'], keyXml, jobs);
}

/** What a QLicense app deserializes from each license, or null where the signature does not hold. */
export function readWithDotNet(publicKey, texts) {
  return runJobs(['read'], formatPublicKey(publicKey, 'xml'), texts).map((line) => JSON.parse(line));
}

/** The milliseconds that SignedXml takes for each license. */
export function timeDotNet(publicKey, texts) {
  return runJobs(['time'], formatPublicKey(publicKey, 'xml'), texts).map(Number);
}

/** For each seed, a volume license of random values, signed by .NET, of a class in VendorClasses.cs. */
export function makeVendorLicenses(privateKey, licenseClass, seeds) {
  const jobs = seeds.map((seed) => `${licenseClass} ${seed}`);
  return runJobs(['make'], formatPrivateKeyXml(privateKey), jobs, vendor);
}

/** Every value that the vendor's app reads from each license, or a text that says why it reads none. */
export function readVendorLicenses(publicKey, texts) {
  return runJobs(['read'], formatPublicKey(publicKey, 'xml'), texts, vendor).map((line) => JSON.parse(line));
}
