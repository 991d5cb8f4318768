import type { PaymentProvider } from '@keyseal/desk';

export const PROVIDER_NAMES: Record<PaymentProvider, string> = { stripe: 'Stripe', paddle: 'Paddle' };
