import { pathOf, placeOf } from '../fields/path.js';
import type { Step } from '../fields/path.js';
import type { FieldDefinition, FieldDefinitions, FieldValue } from '../fields/types.js';
import { formatOf, timeOfDay } from '../fields/values.js';
import { isPartNamed, localNameOf, newPart, NIL, partOfAny } from './content.js';
import type { Part } from './content.js';

/** By field name. `undefined` takes a field out. */
export type FieldChanges = ReadonlyMap<string, FieldValue | undefined>;

/** Writes values into a license's content, in the shape that .NET's XmlSerializer reads. */
export function writeFields(root: Part, fields: FieldDefinitions, changes: FieldChanges): void {
  const writer = new FieldWriter(root, root.content.length > 0 ? ranksOf(fields) : undefined);
  for (const [name, field] of Object.entries(fields)) {
    if (!changes.has(name)) continue;
    const value = changes.get(name);
    // XmlSerializer throws on an empty Guid or number, and leaves a property alone that is not there.
    const isBlank = value === '' || (field.type === 'list' && field.layout === 'spaced' && String(value) === '');
    writer.write(name, field, isBlank && formatOf(field) ? undefined : value);
  }
}

/** The product's order of elements, which a class with `Order` on its properties insists on. */
function ranksOf(fields: FieldDefinitions): Map<string, number> {
  const ranks = new Map<string, number>();
  for (const [name, field] of Object.entries(fields)) {
    let place = '';
    for (const step of placeOf(name, field).split('/')) {
      place += `/${step}`;
      if (!ranks.has(place)) ranks.set(place, ranks.size);
    }
  }
  return ranks;
}

class FieldWriter {
  constructor(
    private readonly root: Part,
    private readonly ranks?: ReadonlyMap<string, number>,
  ) {}

  write(name: string, field: FieldDefinition, value: FieldValue | undefined): void {
    const { steps, attribute } = pathOf(name, field);
    const last = attribute === undefined ? steps.pop() : undefined;
    let [parent, place] = [this.root, ''];
    for (const step of steps) {
      const found = childNamed(parent, step);
      if (!found && value === undefined) return;
      const child = found ?? newPart(step.name);
      if (!found) this.replace(parent, place, step, [child]);
      if (value !== undefined) child.attributes.delete(NIL);
      [parent, place] = [child, `${place}/${step.name}`];
    }
    if (last) this.replace(parent, place, last, partsFor(last.name, field, value, childNamed(parent, last)));
    else if (value === undefined) parent.attributes.delete(attribute as string);
    else parent.attributes.set(attribute as string, textFor(field, value));
  }

  private replace(parent: Part, place: string, { name, namespace }: Step, parts: Part[]): void {
    if (namespace !== undefined) for (const part of parts) part.attributes.set('xmlns', namespace);
    const { content } = parent;
    const rankOf = (step: string): number => this.ranks?.get(`${place}/${step}`) ?? -1;
    let at = content.findIndex((item) => isPartNamed(item, name));
    if (at < 0 && this.ranks) {
      at = content.findIndex((item) => typeof item !== 'string' && rankOf(localNameOf(item)) > rankOf(name));
    }
    const after = at < 0 ? [] : content.splice(at).filter((item) => !isPartNamed(item, name));
    for (const item of [...parts, ...after]) content.push(item);
  }
}

function childNamed(parent: Part, { name }: Step): Part | undefined {
  return parent.content.find((item) => isPartNamed(item, name));
}

function partsFor(name: string, field: FieldDefinition, value: FieldValue | undefined, old?: Part): Part[] {
  const itemOf = formatOf(field) === 'any' ? partOfAny : newPart;
  if (field.type === 'list' && field.layout === 'repeated') {
    return ((value ?? []) as string[]).map((item) => itemOf(name, item));
  }
  if (field.type === 'string' && field.format === 'any')
    return value === undefined ? [] : [itemOf(name, String(value))];

  // Its attributes may be other fields, or not described at all.
  const part: Part = { name: old?.name ?? name, attributes: new Map(old?.attributes), content: [] };
  part.attributes.delete(NIL);
  if (value === undefined) return [...part.attributes.keys()].some((key) => !/^(xmlns|xsi:)/.test(key)) ? [part] : [];
  if (field.type !== 'list' || field.layout)
    return [{ ...part, content: newPart(name, textFor(field, value)).content }];
  const oldItems = old?.content.filter((item) => typeof item !== 'string') ?? [];
  const itemName = field.item ?? oldItems[0]?.name ?? 'string';
  const others = field.item === undefined ? [] : oldItems.filter((item) => localNameOf(item) !== itemName);
  return [{ ...part, content: [...(value as string[]).map((item) => itemOf(itemName, item)), ...others] }];
}

function textFor(field: FieldDefinition, value: FieldValue): string {
  if (typeof value === 'object') return value.join(' ');
  return field.type === 'date' && field.format !== 'day' ? `${value}T${timeOfDay(field)}` : String(value);
}
