import { createActivation } from '@keyseal/licensing';
import { createRefreshCall, createRequest, formatRequest, publicHalf } from '@keyseal/licensing/diagnostics';
import { readUnverifiedLicense } from '@keyseal/licensing/issuing';
import { scratchFolder } from '../../../test/support/scratch.js';
import { key, product } from '../../desk/test/support.js';
import { generateDeviceKey } from '../../licensing/src/machine/device-key.js';
import { createReceipt } from '../../licensing/src/machine/receipt.js';

export const ORDER = { product: product.appName, order: 'PO-1' };

/** A computer with all three groups of readings. `parts` replaces some, or with undefined, leaves them out. */
export function hardwareOf(name, parts = {}) {
  const readings = ['boardSerial', 'systemUuid', 'diskSerial', 'volumeSerial', 'machineId'];
  const whole = Object.fromEntries(readings.map((reading) => [reading, `${reading}-of-${name}`]));
  return { processorId: 'BFEBFBFF', ...whole, ...parts };
}

export const idOf = (license) => readUnverifiedLicense(license).license.id;

/** Sells `ORDER`, or what `change` makes of it, and gives its key. */
export async function sell(desk, change = {}) {
  const { product, order } = await desk.orders.set({ ...ORDER, edition: 'Pro', ...change });
  return desk.orders.key({ product, order });
}

/** One user account on a computer, which speaks the protocol by hand. */
export function device(name, parts, appName = product.appName) {
  const deviceKey = generateDeviceKey();
  const request = createRequest(appName, hardwareOf(name, parts), publicHalf(deviceKey));
  return {
    uid: request.uid,
    request: formatRequest(request),
    refreshOf: (license, more) => createRefreshCall({ product: appName, licenseId: idOf(license), ...more }, deviceKey),
    receiptOf: (license, at = new Date()) =>
      createReceipt(
        { appName, licenseId: idOf(license), uid: request.uid, deactivatedAt: at.toISOString() },
        deviceKey,
      ),
  };
}

/** One user account on a computer, with the real library. */
export function app(server, name, parts, options = {}) {
  return createActivation({
    product: { ...product, trial: undefined, serverUrl: server.url },
    certificates: [key.publicKey],
    hardware: hardwareOf(name, parts),
    dataDir: scratchFolder(),
    backupDirs: [],
    computerName: name,
    ...options,
  });
}

/** The calls of one product key. Each resolves to the answer's body. */
export function holderOf(server, productKey) {
  const post = async (path, body) => (await server.post(path, { productKey, ...body })).body;
  return {
    productKey,
    activate: ({ request }, more) => post('/v1/activations', { request, ...more }),
    order: () => post('/v1/portal/order'),
    name: (computer, name) => post('/v1/portal/names', { computer, name }),
    release: (computer) => post('/v1/portal/releases', { computer }),
    license: (computer) => post('/v1/portal/licenses', { computer }),
  };
}
