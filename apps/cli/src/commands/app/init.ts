import { quote } from '@keyseal/core';
import type { Desk } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { defineCommand, usageError } from '../../framework/command.js';
import { print } from '../../framework/io.js';
import { installLibraries, LIBRARY_FOLDER, managerOf, shippedLibraries } from '../../project/libraries.js';
import { findModule } from '../../project/module.js';
import { ensureProduct, featuresOf, isOurs } from '../../project/product.js';
import type { Wishes } from '../../project/product.js';
import { groupOf, installedVersion, liesIn, readProject, uses } from '../../project/project.js';
import type { DependencyGroup, Project } from '../../project/project.js';
import { codeSteps } from '../../project/steps.js';
import type { Step } from '../../project/steps.js';
import { findToolchain } from '../../project/toolchain.js';
import type { Toolchain } from '../../project/toolchain.js';
import { refuseWorkspaceRoot } from '../../project/workspace.js';
import { withDesk } from '../desk/session.js';

const GUIDE = join(__dirname, '../../../docs/integrating.md');

export const initCommand = defineCommand({
  name: 'init',
  summary: 'Add licensing to the app in this folder',
  details:
    'Installs the libraries, makes a product and a signing key, writes the module that holds the product and its\n' +
    "certificate, and prints the lines to add. The key stays in your keyring, outside the app's folder.\n" +
    'Run it again to install the libraries of a newer Keyseal.',
  options: {
    app: { value: 'NAME', help: "the product's name; default: the app's, from package.json" },
    yes: { help: 'ask nothing: one feature, Pro, and the password from KEYSEAL_PASSWORD' },
    add: { value: 'LIBRARY', multiple: true, help: 'also install react, config, testing or desk' },
  },
  async run({ app, yes, add }) {
    const project = readProject(process.cwd());
    refuseWorkspaceRoot(project);
    const found = findToolchain(project);
    const libraries = wantedLibraries(found, add);
    print(`Found ${found.title}.`);

    const { module, product } = await withDesk((desk) =>
      writeModule(desk, project, found.module, { app: app?.trim(), yes }),
    );
    const toolchain = { ...found, module };
    const installed = await installLibraries(project, libraries);
    if (installed.length > 0) print(`Installed ${installed.join(', ')} from ${LIBRARY_FOLDER}/. Commit that folder.`);

    const feature = product && featuresOf(product)[0];
    printSteps([
      ...(await changeSettings(project, toolchain)),
      ...codeSteps(toolchain, feature),
      ...(product ? vendorSteps(project, product, feature) : []),
    ]);
    print(`\nFor more, see "${toolchain.guide}" in ${existsSync(GUIDE) ? GUIDE : 'docs/integrating.md of Keyseal'}`);
  },
});

function wantedLibraries({ libraries, group }: Toolchain, added: string[]): Map<string, DependencyGroup> {
  const shipped = [...shippedLibraries().keys()];
  const names = added.map((name) => name.replace('@keyseal/', ''));
  const unknown = names.find((name) => !shipped.includes(name));
  if (unknown !== undefined)
    throw usageError(`There is no library ${quote(unknown)}. Choose from: ${shipped.join(', ')}.`);
  const isTool = (name: string): boolean => name === 'testing' || (name === 'desk' && libraries.includes('electron'));
  return new Map([...libraries, ...names].map((name) => [name, isTool(name) ? 'devDependencies' : group]));
}

async function writeModule(
  desk: Desk,
  project: Project,
  usual: string,
  wishes: Wishes,
): Promise<{ module: string; product?: ProductDefinition }> {
  if (liesIn(project.folder, desk.home)) {
    throw usageError(
      `The keyring would lie inside this app, in ${desk.home}, and could ship with it. Set KEYSEAL_HOME to a folder outside.`,
    );
  }
  const existing = await findModule(desk, project.folder);
  if (existing && wishes.app !== undefined && wishes.app !== existing.appName) {
    throw usageError(
      `${existing.path} is for the product ${quote(existing.appName)}, and another name changes every UID. ` +
        'Leave --app out, or delete that file if no license is out yet.',
    );
  }
  if (existing && !(await isOurs(desk, existing))) {
    print(
      `Kept ${existing.path}: the product or key of ${quote(existing.appName)} is not in your keyring, so none was made.`,
    );
    return { module: existing.path };
  }
  if (existing) {
    // The module may be the newer of the two: a colleague changed the product, or this desk came from a backup.
    const { path: module, appName } = existing;
    const product = await desk.products.get(appName);
    const { changed } = await desk.embedding.compare({ product, file: join(project.folder, module) });
    print(
      changed
        ? `Kept ${module}, which differs from the product and keys saved here. To write it from those, run "keyseal embed".`
        : `${module} is up to date.`,
    );
    return { module, product };
  }
  if (existsSync(join(project.folder, usual))) {
    throw usageError(`${usual} is there, and Keyseal did not write it. Rename it, and run this again.`);
  }
  const product = await ensureProduct(desk, project, wishes, print);
  await desk.embedding.write({ product, file: join(project.folder, usual) });
  print(`Wrote ${usual}, with the product and its certificate.`);
  return { module: usual, product };
}

/** Gives the steps for what it could not change itself. */
async function changeSettings(project: Project, { kind, module }: Toolchain): Promise<Step[]> {
  // Its parsers would slow the start of every other command.
  const { includeModule, leaveOutOfPackage } = await import('../../project/settings.js');
  const steps: Step[] = [];
  if (kind === 'electron-vite' && module.endsWith('ts')) {
    for (const file of await includeModule(project, module)) print(`Added ${module} to ${file}.`);
  }
  for (const unwanted of uses(project, 'electron-builder') ? archivesIn(project) : []) {
    const changed = await leaveOutOfPackage(readProject(project.folder), unwanted);
    for (const file of changed ?? []) print(`Kept ${unwanted} out of the packaged app, in ${file}.`);
    if (!changed) steps.push({ where: 'In the "files" list of electron-builder:', lines: [`"!${unwanted}"`] });
  }
  if (kind !== 'node' && groupOf(project, 'keyseal') === 'dependencies') {
    steps.push({ where: 'In package.json, move "keyseal" to devDependencies, or the whole command ships.', lines: [] });
  }
  const typescript = uses(project, 'typescript') ? installedVersion(project, 'typescript') : undefined;
  if (typescript && typescript.localeCompare('5.4', 'en', { numeric: true }) < 0) {
    const where = `Keyseal's types need TypeScript 5.4 or newer, and this app has ${typescript}:`;
    steps.push({ where, lines: [`${managerOf(project)} add -D typescript@5`] });
  }
  return steps;
}

/** Keyseal's archives in the app's folder: the libraries, and the command's own if it was installed from there. */
function archivesIn({ manifest }: Project): string[] {
  const source = manifest.devDependencies?.keyseal ?? manifest.dependencies?.keyseal ?? '';
  const inside = /^file:(?:\.\/)?(?!\.\.|\/|\w:)(.+\.tgz)$/.exec(source.replaceAll('\\', '/'))?.[1];
  return inside && !inside.startsWith(`${LIBRARY_FOLDER}/`) ? [LIBRARY_FOLDER, inside] : [LIBRARY_FOLDER];
}

function vendorSteps(project: Project, { appName }: ProductDefinition, feature: string | undefined): Step[] {
  const keyseal = uses(project, 'keyseal')
    ? `${{ npm: 'npx', pnpm: 'pnpm', yarn: 'yarn' }[managerOf(project)]} keyseal`
    : 'keyseal';
  return [
    {
      where: 'Start the app, and issue yourself a license for the UID that it shows:',
      lines: [`${keyseal} issue --product ${shellWord(appName)} --uid UID${feature ? ` --set ${feature}=true` : ''}`],
    },
    {
      where: 'Back the key up, to a FILE outside this folder. Without it you cannot issue licenses for a shipped app:',
      lines: [`${keyseal} ledger backup FILE`],
    },
  ];
}

function shellWord(text: string): string {
  if (/^[\w.-]+$/.test(text)) return text;
  if (process.platform === 'win32' || !/["$`\\!]/.test(text)) return `"${text.replaceAll('"', '""')}"`;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function printSteps(steps: readonly Step[]): void {
  steps.forEach(({ where, lines }, index) => {
    print(`\n${index + 1}. ${where}`);
    if (lines.length > 0) print(`\n${lines.map((line) => line && `     ${line}`).join('\n')}`);
  });
}
