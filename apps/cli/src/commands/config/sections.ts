import {
  protectConfig,
  protectConfigFile,
  readConfig,
  setConfigFileValue,
  setConfigValue,
  unprotectConfig,
  unprotectConfigFile,
  verifyConfig,
} from '@keyseal/config';
import type { EditedContent, EditedFile, EditOutcome } from '@keyseal/config';
import { isKeysealError } from '@keyseal/core';
import { defineCommand, usageError } from '../../framework/command.js';
import type { Command } from '../../framework/command.js';
import { note, print, printJson, printPairs } from '../../framework/io.js';
import { JSON_OPTION, readCertificates } from '../../inputs.js';
import { deliverConfig, FOLDER_OPTION, OUT_OPTION, readSource, readText, requireOneStandardInput } from './files.js';
import type { Source } from './files.js';
import { OPEN_DETAILS, OPEN_OPTIONS, openingProviders, PROTECT_OPTIONS, protectingProvider } from './providers.js';

const SECTION = {
  value: 'NAME',
  required: true,
  help: 'such as connectionStrings, system.web/identity or the group system.net',
} as const;
const TRUST_OPTION = { value: 'CER', multiple: true, help: 'read only if this certificate signed the file' } as const;

const protect = defineCommand({
  name: 'config protect',
  summary: 'Encrypt a section',
  details:
    'In a group, each section is encrypted by itself. One that is already protected stays as it is.\n' +
    '--dotnet is for .NET Framework: .NET Core and .NET 5 and later have no RSA provider. That form\n' +
    'is not authenticated, so sign the file too.',
  operands: ['FILE'],
  options: { section: SECTION, ...PROTECT_OPTIONS, ...FOLDER_OPTION, out: OUT_OPTION },
  async run({ section, out, 'allow-folder': allowFolder, ...options }, [file]) {
    requireOneStandardInput(file, options.cert, options['secret-file']);
    const source = readSource(file, allowFolder);
    const provider = await protectingProvider(options, source);
    const { changed } = await edit(file, out, {
      content: () => protectConfig(source.content, section, provider, source),
      file: () => protectConfigFile(file, section, provider, { out, allowFolder }),
    });
    note(changed ? `Protected ${section}.` : `${section} is already protected.`);
  },
});

const unprotect = defineCommand({
  name: 'config unprotect',
  summary: 'Make a protected section readable again',
  details: OPEN_DETAILS,
  operands: ['FILE'],
  options: { section: SECTION, ...OPEN_OPTIONS, ...FOLDER_OPTION, out: OUT_OPTION },
  async run({ section, out, 'allow-folder': allowFolder, ...options }, [file]) {
    requireOneStandardInput(file, options.key, options['secret-file']);
    const { content, folder } = readSource(file);
    const providers = openingProviders(options);
    const { changed } = await edit(file, out, {
      content: () => unprotectConfig(content, section, { providers, folder, allowFolder }),
      file: () => unprotectConfigFile(file, section, { providers, out, allowFolder }),
    });
    note(changed ? `${section} is readable again.` : `${section} is not protected.`);
  },
});

const get = defineCommand({
  name: 'config get',
  summary: 'Print a value, protected or not',
  details: OPEN_DETAILS,
  operands: ['FILE', 'SECTION/NAME'],
  options: { ...OPEN_OPTIONS, cert: TRUST_OPTION, ...FOLDER_OPTION },
  async run({ 'allow-folder': allowFolder, ...options }, [file, path]) {
    requireOneStandardInput(file, options.key, options['secret-file']);
    const { content, folder } = readSource(file);
    const certificates = options.cert.length > 0 ? readCertificates(options.cert) : undefined;
    const verdict = certificates && verifyConfig(content, { certificates, folder, allowFolder });
    if (verdict && !verdict.valid) {
      note(`Not valid (${verdict.reason}). ${verdict.message}`);
      return 1;
    }
    print(
      await readConfig(content, { folder, allowFolder, certificates, providers: openingProviders(options) }).get(path),
    );
  },
});

const set = defineCommand({
  name: 'config set',
  summary: 'Change or add a value; a protected section stays protected',
  details: `Without VALUE, it is read from standard input or --from, which keeps it out of the shell's history.\n${OPEN_DETAILS}`,
  operands: ['FILE', 'SECTION/NAME', '[VALUE]'],
  options: {
    from: { value: 'FILE', help: 'read the value from this file' },
    ...OPEN_OPTIONS,
    ...FOLDER_OPTION,
    out: OUT_OPTION,
  },
  async run({ from, out, 'allow-folder': allowFolder, ...options }, [file, path, given]) {
    if (given !== undefined && from !== undefined) throw usageError('Give VALUE or --from, not both.');
    const valueFile = given === undefined || given === '-' ? (from ?? '-') : undefined;
    requireOneStandardInput(file, valueFile, options.key, options['secret-file']);
    const source = readSource(file, allowFolder);
    const value = valueFile === undefined ? (given as string) : readText(valueFile);
    if (given === undefined && value === '')
      throw usageError('No value was given. For an empty one, pass "" as VALUE.');
    const providers = openingProviders(options);
    await edit(file, out, {
      content: () => setConfigValue(source.content, path, value, { providers, folder: source.folder, allowFolder }),
      file: () => setConfigFileValue(file, path, value, { providers, out, allowFolder }),
    });
    if (valueFile === undefined && isProtected(source, path)) {
      note("Warning: a value on the command line stays in the shell's history. Give secrets on standard input.");
    }
  },
});

const status = defineCommand({
  name: 'config status',
  summary: 'List the sections, and what protects each',
  details: 'With --section, the exit code is 0 if that section is protected and 1 if it is not.',
  operands: ['FILE'],
  options: { section: { value: 'NAME', help: 'ask about this section only' }, ...FOLDER_OPTION, json: JSON_OPTION },
  run({ section, json, 'allow-folder': allowFolder }, [file]) {
    const { content, folder } = readSource(file);
    const config = readConfig(content, { folder, allowFolder });
    if (section !== undefined) {
      const answer = config.isProtected(section);
      if (json) printJson({ section, protected: answer });
      else print(answer ? 'protected' : 'not protected');
      return answer ? 0 : 1;
    }
    if (json) return printJson({ hasSignature: config.hasSignature, sections: config.sections() });
    printPairs(
      config
        .sections()
        .map(({ name, provider, scope, source }) => [
          name,
          `${provider ? `protected by ${provider}` : 'not protected'}${scope ? ` (${scope} scope)` : ''}${source ? `, in ${source}` : ''}`,
        ]),
    );
  },
});

export const sectionCommands: Command[] = [protect, unprotect, get, set, status];

interface Edits {
  content(): Promise<EditedContent<Uint8Array>>;
  file(): Promise<EditedFile>;
}

async function edit(file: string, out: string | undefined, edits: Edits): Promise<EditOutcome> {
  const outcome = await (file === '-' || out === '-' ? edits.content() : edits.file());
  if ('content' in outcome) await deliverConfig(out ?? file, outcome.content);
  for (const warning of outcome.warnings) note(`Warning: ${warning}`);
  return outcome;
}

function isProtected({ content, ...folders }: Source, path: string): boolean {
  try {
    return readConfig(content, folders).isProtected(path);
  } catch (error) {
    if (isKeysealError(error, 'no-section')) return false;
    throw error;
  }
}
