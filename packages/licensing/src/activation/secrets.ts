import { KeysealError } from '@keyseal/core';
import { featureOfSecret } from '../license/secret-names.js';
import type { License } from '../license/types.js';
import { unsealSecret } from '../machine/sealing.js';
import type { DeviceKeys } from './device-keys.js';

/** The main secret first. */
export function openSecrets(
  license: Pick<License, 'secrets' | 'request'>,
  feature: string,
  deviceKeys: DeviceKeys,
): Promise<string[]> {
  const others = Object.keys(license.secrets ?? {}).filter(
    (name) => name !== feature && featureOfSecret(name) === feature,
  );
  return Promise.all([feature, ...others].map((name) => openSecret(license, name, deviceKeys)));
}

export async function openSecret(
  { secrets = {}, request }: Pick<License, 'secrets' | 'request'>,
  feature: string,
  deviceKeys: DeviceKeys,
): Promise<string> {
  const carried = Object.hasOwn(secrets, feature) ? secrets[feature] : undefined;
  if (!carried) {
    throw new KeysealError(
      'secret-missing',
      'This feature needs a license made from an activation request. Send the vendor the request from the activation dialog.',
    );
  }
  if (!carried.sealed) return Buffer.from(carried.content, 'base64').toString();
  const { key, locked } = await deviceKeys.find(request?.deviceKey);
  if (key) return unsealSecret(carried.content, key);
  if (locked) {
    throw new KeysealError(
      'device-key-locked',
      "The system's key store did not give out the key for this feature. Unlock it and restart the app; if that fails, send the vendor a new activation request.",
    );
  }
  throw new KeysealError(
    'device-key-lost',
    'The key that opens this feature is not on this computer. Send the vendor a new activation request; your other features keep working.',
  );
}
