import type { FieldDefinition, FieldDefinitions, FieldValue } from '../fields/types.js';
import { LICENSE_ROOT } from '../intake/identify.js';
import { EXTENSION, TERM_ELEMENTS, XSD, XSI } from '../license/format.js';
import type { License, Terms } from '../license/types.js';
import { escapeAttribute, escapeText, textElement, XML_DECLARATION } from '../xml/write.js';

/** The unsigned XML of a license, in the shape that .NET's XmlSerializer reads. */
export function writeLicenseXml(license: License, fields: FieldDefinitions): string {
  return [
    XML_DECLARATION,
    `<${LICENSE_ROOT}${attributes({ 'xmlns:xsd': XSD, 'xmlns:xsi': XSI, 'xsi:type': license.licenseClass })}>`,
    textElement('UID', license.uid),
    textElement('Type', license.type),
    textElement('CreateDateTime', license.createdAt),
    ...Object.entries(fields).map(([name, field]) =>
      Object.hasOwn(license.fields, name) ? fieldElement(name, field, license.fields[name] as FieldValue) : '',
    ),
    extensionElement(license),
    `</${LICENSE_ROOT}>`,
  ].join('');
}

function fieldElement(name: string, field: FieldDefinition, value: FieldValue): string {
  if (typeof value === 'object')
    return `<${name}>${value.map((item) => textElement('string', item)).join('')}</${name}>`;
  return textElement(name, field.type === 'date' ? `${value}T00:00:00` : value);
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
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeAttribute(value)}"`)
    .join('');
}
