import { KeysealError } from '@keyseal/core';
import type { Element } from '@xmldom/xmldom';
import { BUILT_IN_LISTS } from '../sections/values.js';

/** Sections that .NET reads strictly. Names that any XML file might have as its root, such as `client`, are left out. */
const DOTNET_SECTIONS = [
  ...BUILT_IN_LISTS,
  ...['smtp', 'defaultProxy', 'system.diagnostics'],
  ...['customErrors', 'httpRuntime', 'machineKey', 'roleManager', 'sessionState'],
];

/** In a `configSource` or `file=` file the signature would stand inside the section, where .NET allows none. */
export function refuseSectionFile({ nodeName }: Element): void {
  if (!DOTNET_SECTIONS.includes(nodeName)) return;
  throw new KeysealError(
    'bad-section',
    `This file holds only the section ${nodeName}, and .NET refuses a signature inside it. ` +
      'Sign the main configuration file that refers to it: that signature covers this file too.',
  );
}
