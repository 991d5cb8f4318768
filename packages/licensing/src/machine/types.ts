export const READINGS = [
  'processorId',
  'boardSerial',
  'volumeSerial',
  'systemUuid',
  'diskSerial',
  'machineId',
] as const;
export type Reading = (typeof READINGS)[number];
export const UID_READINGS: readonly Reading[] = ['processorId', 'boardSerial', 'volumeSerial'];

/** What a computer says about itself, untrimmed. A reading that it does not have is absent. */
export type Hardware = Partial<Record<Reading, string>> & {
  /** Readings outside the UID whose probe failed this time, so that a mismatch is no verdict. */
  failed?: readonly Reading[];
};

/** Fixed readings, or a function that probes them and rejects when it cannot. */
export type HardwareSource = Hardware | (() => Hardware | Promise<Hardware>);

/** Per-product hashes of the identifying readings. */
export type Fingerprint = Partial<Record<Exclude<Reading, 'processorId'>, string>>;

/** The public halves of a device's two P-256 keys, as Base64 of the uncompressed points. */
export interface DevicePublicKey {
  signing: string;
  sealing: string;
}

export interface ActivationRequest {
  appName: string;
  uid: string;
  fingerprint: Fingerprint;
  deviceKey: DevicePublicKey;
}
