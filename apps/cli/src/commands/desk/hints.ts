// Next steps, as commands that can be pasted.
import { commandLine } from '@keyseal/desk';
import type { OrderName } from '@keyseal/desk';

/** The options of this call that the next one needs too. */
export interface Typed {
  product?: string;
  key?: string;
}

function optionsOf(appName: string, { product = appName, key }: Typed): string[] {
  return ['--product', product === '-' ? appName : product, ...(key === undefined ? [] : ['--key', key])];
}

export function orderCommand(verb: string, { product, order }: OrderName, typed: Typed, ...rest: string[]): string {
  return commandLine(`order ${verb}`, order, ...rest, ...optionsOf(product, typed));
}

export function publishCommand(appName: string): string {
  return commandLine('revocation publish', '--product', appName);
}
