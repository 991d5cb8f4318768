import type { Customer } from '@keyseal/desk';

export function labelOf({ name, email }: Customer): string {
  return name || email || 'Erased customer';
}
