// Which elements are groups of sections, and which are sections. .NET can decrypt only a whole section.
import type { Element } from '@xmldom/xmldom';
import { attributeOf, childrenOf, nameOf } from '../document/xml.js';

/** IIS reads these itself, and decrypts no section. */
export const IIS_GROUPS = ['system.webServer', 'system.ftpServer', 'system.applicationHost'];

/** The groups of .NET Framework's machine.config, of IIS, and of Visual Studio's settings. */
const GROUPS = new Set([
  ...['applicationSettings', 'userSettings'],
  ...['system.net', 'system.net/mailSettings'],
  ...['system.runtime.caching', 'system.runtime.serialization', 'system.transactions'],
  ...['system.serviceModel', 'system.serviceModel.activation'],
  ...['system.web', 'system.web/caching'],
  ...['', '/scripting', '/scripting/webServices'].map((below) => `system.web.extensions${below}`),
  ...['system.xaml.hosting', 'system.xml.serialization'],
  ...IIS_GROUPS,
  ...['rewrite', 'security', 'security/authentication', 'tracing', 'webdav'].map(
    (below) => `system.webServer/${below}`,
  ),
  'system.ftpServer/security',
]);

/** The sections of machine.config that are in no group, and can be protected. */
const SECTIONS = /^(appSettings|connectionStrings|uri|system\.(codedom|data(\.\w+)?|diagnostics|windows\.forms))$/;

export function isGroup(root: Element, path: string): boolean {
  const declared = declarationOf(root, path);
  return declared ? nameOf(declared) === 'sectionGroup' : GROUPS.has(path);
}

/** The section that a path leads into, if it is known to go deeper than one. */
export function sectionAround(root: Element, path: string): string | undefined {
  const steps = path.split('/');
  const above = steps.slice(1).map((_, index) => steps.slice(0, index + 1).join('/'));
  const first = above.find((outer) => !isGroup(root, outer));
  if (first === undefined) return undefined;
  const declared = declarationOf(root, first);
  // .NET never looks inside an ignored section. An undeclared name may be a group of a parent folder's file.
  if (declared) return /\.IgnoreSection/.test(attributeOf(declared, 'type') ?? '') ? undefined : first;
  return first.includes('/') || SECTIONS.test(first) ? first : undefined;
}

function declarationOf(root: Element, path: string): Element | undefined {
  const declares = (element: Element, name: string): boolean =>
    /^section(Group)?$/.test(nameOf(element)) && attributeOf(element, 'name') === name;
  let level = childrenOf(root, 'configSections');
  for (const step of path.split('/')) {
    level = level.flatMap((parent) => childrenOf(parent)).filter((child) => declares(child, step));
  }
  return level[0];
}
