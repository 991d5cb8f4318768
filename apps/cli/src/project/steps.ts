// What `keyseal init` leaves to the programmer. A test holds these lines equal to those of docs/integrating.md.
import { posix } from 'node:path';
import type { Toolchain } from './toolchain.js';

export interface Step {
  /** Where the lines go. */
  where: string;
  lines: string[];
}

/** `feature` is one of the product's, for the sample. */
export function codeSteps(toolchain: Toolchain, feature: string | undefined): Step[] {
  const { kind, main, preload, commonJs } = toolchain;
  const take = (names: string, from: string): string =>
    commonJs ? `const { ${names} } = require('${from}');` : `import { ${names} } from '${from}';`;
  const module = take('certificates, product', specifierOf(toolchain));
  if (kind === 'node') {
    const lines = [
      take('createActivation', '@keyseal/licensing'),
      take('homedir', 'node:os'),
      take('join', 'node:path'),
      module,
      '',
      "const dataDir = join(homedir(), '.my-app');",
      'const activation = createActivation({ product, certificates, dataDir });',
    ];
    const calls =
      'Then await activation.check(), and without a license, activation.uid() and activation.activate(text).';
    return [
      { where: `In ${main}, at the top:`, lines },
      { where: calls, lines: [] },
    ];
  }
  const start = take('startLicensing', '@keyseal/electron');
  if (kind === 'electron') {
    const window = take('ensureLicense', '@keyseal/electron/window');
    return [
      {
        where: `In ${main}, at the top:`,
        lines: [start, window, module, '', 'const licensing = startLicensing({ product, certificates });'],
      },
      {
        where: `In ${main}, in an async function, before the first window opens:`,
        lines: ['if (!(await ensureLicense(licensing))) return app.quit();'],
      },
    ];
  }
  return [
    {
      where: `In ${main}, at the top:`,
      lines: [start, module, '', 'export const licensing = startLicensing({ product, certificates });'],
    },
    {
      where: `In ${preload}:`,
      lines: [take('exposeLicensing', '@keyseal/electron/preload'), '', 'exposeLicensing();'],
    },
    ...pageSteps(toolchain, feature === undefined ? '' : ` name="${feature}"`),
  ];
}

function pageSteps({ kind, controls, page }: Toolchain, name: string): Step[] {
  if (controls === 'react') {
    const imports = "import { ActivationDialog, Feature, LicenseBanner, LicenseProvider } from '@keyseal/react';";
    const inside = [
      '<LicenseBanner />',
      '<App />',
      `<Feature${name}>Your paid feature</Feature>`,
      '<ActivationDialog />',
    ];
    const lines = [imports, '', '<LicenseProvider>', ...inside.map((line) => `  ${line}`), '</LicenseProvider>'];
    return [{ where: `In ${page}, around <App />:`, lines }];
  }
  const tags = [
    '<keyseal-banner></keyseal-banner>',
    `<keyseal-feature${name}>Your paid feature</keyseal-feature>`,
    '<keyseal-dialog></keyseal-dialog>',
  ];
  const vueOption = "vue({ template: { compilerOptions: { isCustomElement: (tag) => tag.startsWith('keyseal-') } } })";
  const viteConfig = kind === 'forge' ? "the renderer's Vite settings" : 'electron.vite.config';
  return [
    { where: `In ${page}:`, lines: ["import '@keyseal/react/elements';"] },
    { where: controls === 'vue' ? 'In the template of App.vue:' : "In your page's HTML:", lines: tags },
    ...(controls === 'vue' ? [{ where: `In ${viteConfig}, in place of vue():`, lines: [vueOption] }] : []),
  ];
}

function specifierOf({ kind, main, module }: Toolchain): string {
  const path = posix.relative(posix.dirname(main), module);
  // Without a bundler, TypeScript keeps the specifier, and Node needs the compiled file's name.
  const named = path.replace(/\.ts$/, kind === 'electron' || kind === 'node' ? '.js' : '');
  return named.startsWith('.') ? named : `./${named}`;
}
