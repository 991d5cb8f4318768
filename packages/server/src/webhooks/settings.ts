import { KeysealError } from '@keyseal/core';
import type { PaymentProvider, ProviderApi } from '@keyseal/desk';
import { faultOfServerUrl } from '@keyseal/licensing/issuing';

type Env = Readonly<Record<string, string | undefined>>;

export interface ProviderSettings {
  secrets: string[];
  sandboxSecrets: string[];
  api?: ProviderApi;
}

export function variableOf(provider: PaymentProvider, name: string): string {
  return `KEYSEAL_${provider.toUpperCase()}_${name}`;
}

/** Throws `bad-setting`. */
export function settingsOf(provider: PaymentProvider, env: Env): ProviderSettings {
  const read = (name: string): string => env[variableOf(provider, name)]?.trim() ?? '';
  // Several, while one secret takes another's place.
  const listed = (name: string): string[] => read(name).match(/[^\s,]+/g) ?? [];
  const key = read('API_KEY');
  const url = read('API_URL') || usualUrl(provider, key);
  const fault = faultOfServerUrl(url);
  if (fault) throw new KeysealError('bad-setting', `${variableOf(provider, 'API_URL')} ${fault}.`);
  return {
    secrets: listed('SECRET'),
    sandboxSecrets: provider === 'paddle' ? listed('SANDBOX_SECRET') : [],
    api: key ? { url, key } : undefined,
  };
}

function usualUrl(provider: PaymentProvider, key: string): string {
  if (provider === 'stripe') return 'https://api.stripe.com';
  return key.includes('_sdbx_') ? 'https://sandbox-api.paddle.com' : 'https://api.paddle.com';
}
