import { keysealHome } from '@keyseal/core/files';
import { computeUid, createActivation, KeysealError, probeHardware, uidCheckCode } from '@keyseal/licensing';
import type {
  OnlineActivation,
  ProductDefinition,
  RefreshOutcome,
  SeatRelease,
  VerifyResult,
} from '@keyseal/licensing';
import {
  createRequest,
  DeviceKeys,
  faultOfServerUrl,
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
const ONLINE_OPTIONS = {
  ...ACTIVATION_OPTIONS,
  server: { value: 'URL', help: "the vendor's server, in place of the product's serverUrl" },
} as const;

const REFRESH_NOTES: Record<RefreshOutcome, string> = {
  changed: 'The server had news.',
  unchanged: 'The server has nothing new.',
  unreachable: 'The server gave no usable answer, so nothing has changed. Check the connection and try again later.',
  'not-possible':
    'There is nothing to refresh: that takes a license which the server knows, made from a product key or a request of this computer. If you have a product key, activate again with the one from your latest mail.',
};
const RELEASE_NOTES: Record<SeatRelease, string> = {
  freed: 'The seat is free for another computer.',
  pending: 'The server did not answer, so the seat is not free yet. Run keyseal refresh when this computer is online.',
  manual: 'The server has not freed the seat. Send this receipt to the vendor.',
};

export function defaultDataDir({ appName }: Pick<ProductDefinition, 'appName'>): string {
  return join(keysealHome(), 'activations', productFolderName(appName));
}

function open(
  options: OptionValues<typeof ACTIVATION_OPTIONS> & { server?: string; name?: string },
): [OnlineActivation, ProductDefinition] {
  const settings = verifierOptions(options);
  if (options.server !== undefined) settings.product = withServer(settings.product, options.server);
  const dataDir = options['data-dir'] ?? defaultDataDir(settings.product);
  // The command takes any clock and hardware, so it stays out of the backup folders that real apps rely on.
  return [
    createActivation({
      ...settings,
      dataDir,
      backupDirs: [],
      rememberHardware: !options.probe,
      computerName: options.name,
    }),
    settings.product,
  ];
}

function withServer(product: ProductDefinition, serverUrl: string): ProductDefinition {
  const fault = faultOfServerUrl(serverUrl);
  if (fault) throw new KeysealError('bad-server', `--server ${fault}.`);
  return { ...product, serverUrl };
}

async function noteRelease(activation: OnlineActivation, { serverUrl }: ProductDefinition): Promise<void> {
  const release = serverUrl && (await activation.seatRelease());
  if (release) note(RELEASE_NOTES[release]);
}

function noteComputers(result: VerifyResult): void {
  if (result.valid || !result.computers?.length) return;
  note('These computers have its seats. To take the seat of one, run the command again with --move ID.');
  for (const { id, name, uid, activatedAt } of result.computers) {
    note(`  ${[id, name, uid, activatedAt && `since ${activatedAt.slice(0, 10)}`].filter(Boolean).join('  ')}`);
  }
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
    summary: 'Store a license on this computer, or get one for a product key',
    details:
      'FILE holds a license or a product key. A license that starts later is kept until its day. The exit code is then 0 if another license is in use.',
    operands: ['FILE'],
    options: {
      ...ONLINE_OPTIONS,
      name: { value: 'NAME', help: "what the key's list of computers calls this one (default: its host name)" },
      move: { value: 'ID', help: 'if the key is full, take the seat of this computer' },
    },
    async run(options, [file]) {
      const [activation, product] = open(options);
      const result = await activation.activate(readLicenseText(file), { move: options.move });
      const outcome = reportResult(result, product, options.json);
      if (!options.json) noteComputers(result);
      if (result.messageId === 'is-product-key') note('If the vendor has a server, name it with --server URL.');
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
    name: 'refresh',
    summary: "Fetch a renewal or other news from the vendor's server, then check like status",
    details:
      'It also sends the receipt of a deactivation that was made offline. A server that is down changes nothing.',
    options: ONLINE_OPTIONS,
    async run(options) {
      const [activation, product] = open(options);
      const { outcome, result } = await activation.refresh();
      if (!product.serverUrl) note('The product has no serverUrl. Name a server with --server URL.');
      else if (result.reason === 'deactivated') await noteRelease(activation, product);
      else note(REFRESH_NOTES[outcome]);
      return reportResult(result, product, options.json);
    },
  }),
  defineCommand({
    name: 'deactivate',
    summary: 'Give the stored license up, and print the receipt for the vendor',
    details: 'With a server, it also frees the seat. Run again, it prints the same receipt.',
    options: ONLINE_OPTIONS,
    async run(options) {
      const [activation, product] = open(options);
      const earlier = (await activation.check()).reason === 'deactivated' ? await activation.lastReceipt() : undefined;
      print(earlier ?? (await activation.deactivate()));
      if (earlier && product.serverUrl) await activation.refresh();
      await noteRelease(activation, product);
    },
  }),
];
