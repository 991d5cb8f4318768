import { keysealHome } from '@keyseal/core/files';
import { computeUid, createActivation, probeHardware, uidCheckCode } from '@keyseal/licensing';
import type { Activation, ProductDefinition } from '@keyseal/licensing';
import {
  createRequest,
  DeviceKeys,
  formatRequest,
  productFolderName,
  publicHalf,
} from '@keyseal/licensing/diagnostics';
import { join } from 'node:path';
import { defineCommand } from '../framework/command.js';
import type { Command, OptionValues } from '../framework/command.js';
import { note, print } from '../framework/io.js';
import { HARDWARE_OPTION, PRODUCT_OPTION, readHardware, readProduct } from '../inputs.js';
import { readLicenseText, reportResult, VERIFIER_OPTIONS, verifierOptions } from '../verifying.js';

const DATA_DIR_OPTION = { value: 'DIR', help: "the folder for this machine's license and device key" } as const;
const ACTIVATION_OPTIONS = {
  ...VERIFIER_OPTIONS,
  'data-dir': DATA_DIR_OPTION,
  probe: { help: 'on Windows, read the hardware now, and use no remembered readings' },
} as const;

export function defaultDataDir({ appName }: Pick<ProductDefinition, 'appName'>): string {
  return join(keysealHome(), 'activations', productFolderName(appName));
}

function open(options: OptionValues<typeof ACTIVATION_OPTIONS>): [Activation, ProductDefinition] {
  const settings = verifierOptions(options);
  const dataDir = options['data-dir'] ?? defaultDataDir(settings.product);
  // The command takes any clock and hardware, so it stays out of the backup folders that real apps rely on.
  return [
    createActivation({ ...settings, dataDir, backupDirs: [], rememberHardware: !options.probe }),
    settings.product,
  ];
}

/** The customer's side: what the activation dialog does, for machines without one. */
export const machineCommands: Command[] = [
  defineCommand({
    name: 'uid',
    summary: "Print this computer's UID for an app",
    options: { app: { value: 'NAME', required: true, help: "the product's appName" }, hardware: HARDWARE_OPTION },
    async run({ app, hardware }) {
      const uid = computeUid(app, readHardware(hardware) ?? (await probeHardware()));
      print(uid);
      if (process.stderr.isTTY) note(`Check code: ${uidCheckCode(uid)}`);
    },
  }),
  defineCommand({
    name: 'request',
    summary: 'Print an activation request, whose license can outlast a reinstall or one replaced part',
    options: { product: PRODUCT_OPTION, hardware: HARDWARE_OPTION, 'data-dir': DATA_DIR_OPTION },
    async run(options) {
      const product = readProduct(options.product);
      const hardware = readHardware(options.hardware) ?? (await probeHardware());
      const key = await new DeviceKeys(
        options['data-dir'] ?? defaultDataDir(product),
        undefined,
        product.appName,
      ).current();
      print(formatRequest(createRequest(product.appName, hardware, publicHalf(key))));
      if (hardware.failed?.length) {
        note(
          `Could not read ${hardware.failed.join(', ')}, so a license from this request may not outlast a repair. Run the command again; keyseal doctor shows the cause.`,
        );
      }
    },
  }),
  defineCommand({
    name: 'activate',
    summary: 'Check a license and store it on this computer',
    details: 'One that starts later is kept until its day. The exit code is then 0 if another license is in use.',
    operands: ['FILE'],
    options: ACTIVATION_OPTIONS,
    async run(options, [file]) {
      const [activation, product] = open(options);
      const result = await activation.activate(readLicenseText(file));
      const outcome = reportResult(result, product, options.json);
      if (result.messageId !== 'kept-for-later') return outcome;
      const { valid, reason } = await activation.check();
      if (valid) note(`The ${reason === 'trial' ? 'trial' : 'current license'} stays in use for now.`);
      return valid && reason !== 'trial' ? 0 : 1;
    },
  }),
  defineCommand({
    name: 'status',
    summary: 'Check the stored license, or the trial',
    details: 'A list given with --revocations is kept, unless a newer one is already here.',
    options: ACTIVATION_OPTIONS,
    async run(options) {
      const [activation, product] = open(options);
      return reportResult(await activation.check(), product, options.json);
    },
  }),
  defineCommand({
    name: 'deactivate',
    summary: 'Give the stored license up, and print the receipt for the vendor',
    details: 'Run again, it prints the same receipt.',
    options: ACTIVATION_OPTIONS,
    async run(options) {
      const [activation] = open(options);
      const earlier = (await activation.check()).reason === 'deactivated' ? await activation.lastReceipt() : undefined;
      print(earlier ?? (await activation.deactivate()));
    },
  }),
];
