import { useEffect } from 'react';
import type { ReactElement } from 'react';
import { ActivationDialog } from '../activation/dialog.js';
import { LicenseBanner } from '../license/banner.js';
import { useSession } from '../license/context.js';
import type { DialogView } from '../license/context.js';
import { Feature, Locked } from '../license/feature.js';
import { LicenseButton } from '../license/license-button.js';
import { enterStage, leaveStage } from './stage.js';
import type {
  KeysealBannerElement,
  KeysealButtonElement,
  KeysealDialogElement,
  KeysealFeatureElement,
} from './types.js';

// The elements add no box of their own, so a gate inside a flex row or a grid changes no layout.
const HOST_STYLES = ':host { display: contents } :host([hidden]) { display: none }';

/** What `show()` asked of a dialog that has not been drawn since. */
const wanted = new WeakMap<HTMLElement, { view?: DialogView }>();

export function defineElements(): void {
  define<KeysealFeatureElement>('keyseal-feature', ['name'], ({ name }) => (
    <Feature
      name={name}
      fallback={
        <slot name="locked">
          <Locked />
        </slot>
      }
    >
      <slot />
    </Feature>
  ));
  define<KeysealBannerElement>('keyseal-banner', ['warning-days'], ({ warningDays }) => (
    <LicenseBanner warningDays={/^\d+$/.test(String(warningDays)) ? Number(warningDays) : undefined} />
  ));
  define<KeysealButtonElement>('keyseal-button', ['label'], ({ label }) => <LicenseButton>{label}</LicenseButton>);
  define<KeysealDialogElement>('keyseal-dialog', ['open-at-start'], drawDialog, {
    show(this: KeysealDialogElement, view?: DialogView): void {
      wanted.set(this, { view });
      if (this.isConnected && this.shadowRoot) enterStage(this.shadowRoot, drawDialog(this));
    },
  });
}

function drawDialog(host: KeysealDialogElement): ReactElement {
  return <HostedDialog host={host} />;
}

function HostedDialog({ host }: { host: KeysealDialogElement }): ReactElement {
  const { loading, openDialog } = useSession();
  useEffect(() => {
    const wish = wanted.get(host);
    if (!wish || loading) return;
    wanted.delete(host);
    openDialog(wish.view);
  });
  return <ActivationDialog openAtStart={host.openAtStart} onClose={() => host.dispatchEvent(new Event('close'))} />;
}

function define<Host extends HTMLElement>(
  tag: string,
  attributes: readonly string[],
  draw: (host: Host) => ReactElement,
  methods: Partial<Host> = {},
): void {
  // A development server may run this module again.
  if (customElements.get(tag)) return;
  const styles = new CSSStyleSheet();
  // jsdom's sheets lack it.
  styles.replaceSync?.(HOST_STYLES);

  class KeysealElement extends HTMLElement {
    static readonly observedAttributes = attributes;
    private readonly shadow = Object.assign(this.attachShadow({ mode: 'open' }), { adoptedStyleSheets: [styles] });

    connectedCallback(): void {
      enterStage(this.shadow, draw(this as HTMLElement as Host));
    }

    attributeChangedCallback(): void {
      if (this.isConnected) this.connectedCallback();
    }

    disconnectedCallback(): void {
      leaveStage(this.shadow);
    }
  }
  Object.assign(KeysealElement.prototype, methods);
  for (const attribute of attributes) reflect(KeysealElement.prototype, attribute);
  customElements.define(tag, KeysealElement);
}

/** Frameworks set properties, and pages attributes. The attribute holds the value for both. */
function reflect(prototype: HTMLElement, attribute: string): void {
  const property = attribute.replace(/-(.)/g, (_dash, letter: string) => letter.toUpperCase());
  Object.defineProperty(prototype, property, {
    get(this: HTMLElement) {
      return this.getAttribute(attribute) ?? undefined;
    },
    set(this: HTMLElement, value: unknown) {
      if (value === undefined || value === null) this.removeAttribute(attribute);
      else this.setAttribute(attribute, String(value));
    },
  });
}
