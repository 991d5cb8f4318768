import { LICENSE_ROOT } from '../intake/identify.js';
import { EXTENSION, TERM_ELEMENTS, XSD, XSI } from '../license/format.js';
import type { License, Terms } from '../license/types.js';
import { escapeText, textElement, XML_DECLARATION } from '../xml/write.js';
import { writeAttributes, writePart } from './content.js';
import type { Part } from './content.js';

/** The unsigned XML of a license around its fields' content. `uid` is the UID as it is to be spelled. */
export function writeLicenseXml(license: License, body: Part, uid: string): string {
  const own = { 'xmlns:xsd': XSD, 'xmlns:xsi': XSI, 'xsi:type': license.licenseClass };
  const others = [...body.attributes].filter(([name]) => !Object.hasOwn(own, name));
  return [
    XML_DECLARATION,
    `<${LICENSE_ROOT}${attributes(own)}${writeAttributes(others)}>`,
    textElement('UID', uid),
    textElement('Type', license.type),
    textElement('CreateDateTime', license.createdAt),
    ...body.content.map(writePart),
    extensionElement(license),
    `</${LICENSE_ROOT}>`,
  ].join('');
}

function extensionElement({ id, appName, terms, request, secrets = {} }: License): string {
  return [
    `<${EXTENSION.name}${attributes({ xmlns: EXTENSION.namespace, version: EXTENSION.version })}>`,
    textElement('Id', id),
    textElement('Product', appName),
    ...Object.entries(TERM_ELEMENTS).map(([term, name]) => textElement(name, terms[term as keyof Terms])),
    request
      ? `<Fingerprint${attributes(request.fingerprint)} /><DeviceKey${attributes({ ...request.deviceKey })} />`
      : '',
    ...Object.entries(secrets).map(
      ([feature, { sealed, content }]) =>
        `<Secret${attributes({ feature, sealed: String(sealed) })}>${escapeText(content)}</Secret>`,
    ),
    `</${EXTENSION.name}>`,
  ].join('');
}

function attributes(values: Record<string, string>): string {
  return writeAttributes(Object.entries(values));
}
