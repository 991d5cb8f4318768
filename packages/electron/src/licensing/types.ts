import type {
  Activation,
  ActivationOptions,
  FeatureName,
  FieldDefinitions,
  License,
  OnlineActivation,
} from '@keyseal/licensing';
import type { ServeOptions } from '../ipc/serve.js';

export interface LicensingOptions<Fields extends FieldDefinitions = FieldDefinitions>
  extends Omit<ActivationOptions<Fields>, 'dataDir'>, ServeOptions {
  /** Default: the folder `keyseal` in the app's `userData`. */
  dataDir?: string;
  /** How often a running app looks for an expiry. Default: once a minute. */
  checkIntervalMs?: number;
}

/** The main process's licensing. A change made through it reaches every window. */
export interface Licensing<Fields extends FieldDefinitions = FieldDefinitions> extends Activation<Fields> {
  /**
   * The gate for paid work: resolves to the license, or rejects with `feature-locked`.
   * Without a feature, any valid license or the trial passes.
   */
  require(feature?: FeatureName<Fields>): Promise<License<Fields>>;
}

/** What `startLicensing` returns. */
export type OnlineLicensing<Fields extends FieldDefinitions = FieldDefinitions> = OnlineActivation<Fields> &
  Pick<Licensing<Fields>, 'require'>;
