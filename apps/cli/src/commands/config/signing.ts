import { CONFIG_LIMIT, verifyConfig, verifyManifestFile } from '@keyseal/config';
import type { ConfigVerdict, ManifestVerdict } from '@keyseal/config';
import { signConfig, signConfigFile, signManifestFile } from '@keyseal/config/authoring';
import { readUpTo } from '@keyseal/core/files';
import type { TrustOptions } from '@keyseal/licensing';
import { createSigner } from '@keyseal/licensing/issuing';
import type { Signer } from '@keyseal/licensing/issuing';
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { defineCommand, usageError } from '../../framework/command.js';
import type { Command, OptionValues, Outcome } from '../../framework/command.js';
import { note, print, printJson, printPairs, sourceOf } from '../../framework/io.js';
import { CERTIFICATES_OPTION, JSON_OPTION, readCertificates } from '../../inputs.js';
import { openKeyFile } from '../../key-file.js';
import { deliverConfig, FOLDER_OPTION, OUT_OPTION, readSource, requireOneStandardInput } from './files.js';

const SIGN_OPTIONS = {
  key: { value: 'KEY', required: true, help: 'the signing key, as PFX, PEM or XML' },
  thumbprint: { value: 'HEX', help: 'choose among several keys in the file' },
} as const;

const VERIFY_OPTIONS = {
  cert: CERTIFICATES_OPTION,
  'no-legacy': { help: 'refuse SHA-1, RSA keys under 2048 bits, and signatures that leave out the indentation' },
  json: JSON_OPTION,
} as const;

const sign = defineCommand({
  name: 'config sign',
  summary: 'Sign an app.config or web.config, whole or in chosen sections',
  details: 'Signing again replaces the signature and keeps the choice of sections. Sign last, after protect and set.',
  operands: ['FILE'],
  options: {
    ...SIGN_OPTIONS,
    section: { value: 'NAME', multiple: true, help: 'sign only this section, and leave the rest editable' },
    whole: { help: 'sign everything, in a file that was signed in sections' },
    ...FOLDER_OPTION,
    out: OUT_OPTION,
  },
  async run({ section, whole, out, 'allow-folder': allowFolder, ...options }, [file]) {
    if (whole && section.length > 0) throw usageError('Give --whole or --section, not both.');
    requireOneStandardInput(file, options.key);
    const { content, folder } = readSource(file);
    const sections = whole ? 'whole' : section.length > 0 ? section : undefined;
    const signer = await signerFrom(options);
    const signed = await (file === '-' || out === '-' || !statSync(file).isFile()
      ? signConfig(content, signer, { sections, folder, allowFolder })
      : signConfigFile(file, signer, { sections, allowFolder, out }));
    if ('content' in signed) await deliverConfig(out ?? file, signed.content as Uint8Array);
    note(`Signed ${signed.sections?.join(', ') ?? 'the whole file'}.`);
    const { files, absentFiles = [] } = signed;
    const present = files.filter((name) => !absentFiles.includes(name));
    if (present.length > 0) note(`The signature also covers ${present.join(', ')}, which must ship unchanged.`);
    for (const name of absentFiles)
      note(`${name} is absent, and must stay so. To let users add it, sign only other sections with --section.`);
  },
});

const verify = defineCommand({
  name: 'config verify',
  summary: "Check a configuration file's signature",
  operands: ['FILE'],
  options: {
    ...VERIFY_OPTIONS,
    section: { value: 'NAME', multiple: true, help: 'refuse a signature that leaves out this section' },
    whole: { help: 'refuse a signature that leaves out anything' },
    ...FOLDER_OPTION,
  },
  run(options, [file]) {
    requireOneStandardInput(file, ...options.cert);
    const mustCover = options.whole ? 'whole' : options.section;
    const content = readUpTo(sourceOf(file), CONFIG_LIMIT);
    const folders = { folder: dirname(file), allowFolder: options['allow-folder'] };
    const verdict = verifyConfig(content, { ...trustFrom(options), mustCover, ...folders });
    for (const name of verdict.valid ? verdict.unsignedFiles : []) note(`Warning: the signature leaves out ${name}.`);
    return report(verdict, options.json);
  },
});

const signManifest = defineCommand({
  name: 'manifest sign',
  summary: 'Sign JSON or any other files with a detached manifest',
  details: "Each PATH is a file or a folder, inside the manifest's folder.",
  operands: ['PATH...'],
  options: { ...SIGN_OPTIONS, out: { value: 'FILE', required: true, help: 'the manifest to write' } },
  async run(options, paths) {
    requireFile(options.out);
    const names = await signManifestFile(options.out, paths, await signerFrom(options));
    note(`Signed ${names.length === 1 ? names[0] : `${names.length} files`}.`);
  },
});

const verifyManifest = defineCommand({
  name: 'manifest verify',
  summary: 'Check a manifest and every file that it lists',
  operands: ['FILE'],
  options: VERIFY_OPTIONS,
  run: (options, [file]) => report(verifyManifestFile(requireFile(file), trustFrom(options)), options.json),
});

export const signingCommands: Command[] = [sign, verify];
export const manifestCommands: Command[] = [signManifest, verifyManifest];

async function signerFrom({ key, thumbprint }: OptionValues<typeof SIGN_OPTIONS>): Promise<Signer> {
  return createSigner(await openKeyFile(key, thumbprint));
}

function trustFrom(options: OptionValues<typeof VERIFY_OPTIONS>): TrustOptions {
  return { certificates: readCertificates(options.cert), allowLegacy: !options['no-legacy'] };
}

function requireFile(path: string): string {
  if (path === '-') throw usageError('A manifest names files by their place beside it. Give its path, not -.');
  return path;
}

function report(verdict: ConfigVerdict | ManifestVerdict, json: boolean): Outcome {
  if (json) printJson(verdict);
  else print(`${verdict.valid ? 'Valid' : 'Not valid'} (${verdict.reason}). ${verdict.message}`);
  if (!verdict.valid) return 1;
  if (json) return 0;
  printPairs([
    ['Signed by', verdict.thumbprint],
    ['Only sections', 'sections' in verdict ? verdict.sections : undefined],
    ['Files', verdict.files.join(', ')],
  ]);
}
