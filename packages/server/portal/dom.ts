export type Child = Node | string | false | undefined;
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<HTMLElementTagNameMap[Tag]>;

/** A string becomes a text node, so a computer's name is never read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

export const row = (...children: Child[]): HTMLElement => element('div', { className: 'row' }, ...children);
export const hint = (...children: Child[]): HTMLElement => element('p', { className: 'hint' }, ...children);

export function button(label: string, onclick: () => void, className = ''): HTMLButtonElement {
  return element('button', { type: 'button', className, onclick }, label);
}

export function submitButton(label: string, className = 'primary'): HTMLButtonElement {
  return element('button', { className }, label);
}

let lastId = 0;

export function idOf(part: HTMLElement): string {
  return (part.id ||= `part-${(lastId += 1)}`);
}

export function field(label: string, control: HTMLElement, help?: string): HTMLElement {
  const note = help ? hint(help) : undefined;
  if (note) control.setAttribute('aria-describedby', idOf(note));
  return element('div', { className: 'field' }, element('label', { htmlFor: idOf(control) }, label), control, note);
}

/** A card that shows only its title until it is opened. */
export function foldedCard(title: string, content: HTMLElement): HTMLDetailsElement {
  return element('details', { className: 'card' }, element('summary', {}, title), content);
}

/** Shows a modal dialog, which leaves the page when it is closed. */
export function showDialog(title: string, content: (close: () => void) => HTMLElement): void {
  const heading = element('h2', {}, title);
  const dialog: HTMLDialogElement = element('dialog', { onclose: () => dialog.remove() }, heading);
  dialog.setAttribute('aria-labelledby', idOf(heading));
  dialog.append(content(() => dialog.close()));
  document.body.append(dialog);
  dialog.showModal();
}
