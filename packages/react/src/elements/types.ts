import type { LicensingBridge } from '@keyseal/licensing/bridge';
import type { EmbeddedFeature } from '@keyseal/licensing/model';
import type { StringsByLanguage } from '../strings/choose.js';

export interface ElementOptions {
  /** A BCP 47 tag. Default: the system's language. */
  language?: string;
  /** Your own wording by language: `{ en: { activate: 'Unlock' } }`. */
  strings?: StringsByLanguage;
  /** Default: `window.keyseal`, from `exposeLicensing()` in the preload. */
  bridge?: LicensingBridge;
}

/** `<keyseal-dialog>`: the activation form and the license panel. It fires `close` when the user closes it. */
export interface KeysealDialogElement extends HTMLElement {
  /** The attribute `open-at-start`. Default: `unlicensed`. */
  openAtStart: 'unlicensed' | 'always' | 'never' | undefined;
  /** Opens it: by default on the license if that is valid, else on the activation form. */
  show(view?: 'activate' | 'license'): void;
}

/** `<keyseal-banner>`: one line for a trial, a coming expiry or a license that has stopped working. */
export interface KeysealBannerElement extends HTMLElement {
  /** The attribute `warning-days`: how long before an expiry it appears. Default: 14. */
  warningDays: number | string | undefined;
}

/** `<keyseal-button>`: opens the dialog. */
export interface KeysealButtonElement extends HTMLElement {
  /** Replaces the button's own words. */
  label: string | undefined;
}

/** `<keyseal-feature>`: shows its children with the feature, and else its child with `slot="locked"`, or a notice. */
export interface KeysealFeatureElement extends HTMLElement {
  /** Without it, any valid license or the trial will do. */
  name: EmbeddedFeature | undefined;
}
