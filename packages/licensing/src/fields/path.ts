import type { FieldDefinition } from './types.js';

/** C# identifiers that are also XML names. */
export const NAME = /^[\p{L}_](?<![\xAA\xB5\xBA])[\p{L}\p{Mn}\p{Mc}\p{Nd}_.-]*$/u;
export const RESERVED_NAMES = ['UID', 'Type', 'CreateDateTime', 'Signature', 'Keyseal', '__proto__'];

export interface Step {
  name: string;
  /** Written as `{namespace}Name`, where it differs from that of the element around it. */
  namespace?: string;
}

/** The elements from the root down to a field, and the attribute of the last that holds it, if one does. */
export interface FieldPath {
  steps: Step[];
  attribute?: string;
}

export function pathOf(name: string, { xml }: Pick<FieldDefinition, 'xml'>): FieldPath {
  if (xml === undefined) return { steps: [{ name }] };
  const steps = [...`${xml}/`.matchAll(/(?:\{([^{}]*)\})?([^/]*)\//g)].map(([, namespace, step = '']) => ({
    name: step,
    namespace,
  }));
  const last = steps.at(-1) as Step;
  const isAttribute = last.name.startsWith('@') && last.namespace === undefined;
  return isAttribute ? { steps: steps.slice(0, -1), attribute: last.name.slice(1) } : { steps };
}

/** The same for two fields exactly when they read the same place. */
export function placeOf(name: string, field: Pick<FieldDefinition, 'xml'>): string {
  const { steps, attribute } = pathOf(name, field);
  return [...steps.map((step) => step.name), ...(attribute === undefined ? [] : [`@${attribute}`])].join('/');
}
