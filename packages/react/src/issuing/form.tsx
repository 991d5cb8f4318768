import type { IssueNotice } from '@keyseal/licensing/model';
import { useId, useMemo } from 'react';
import type { FormEvent, KeyboardEvent, ReactElement, ReactNode } from 'react';
import { Button } from '../controls/button.js';
import { TextField } from '../controls/field.js';
import { Notice } from '../controls/notice.js';
import { useAction } from '../controls/use-action.js';
import { useStyles } from '../theme/styles.js';
import { MailField } from './checked-fields.js';
import { Checkbox, RadioGroup } from './choice.js';
import { formFields, readDraft } from './draft.js';
import type { FormOrder, IssueDraft } from './draft.js';
import { FeatureInputs } from './fields.js';
import type { DraftProps } from './fields.js';
import { MachineInput } from './machine.js';
import type { MachineInputProps } from './machine.js';
import { isAboutSecret, IssueNotices } from './notices.js';
import { ISSUING_STYLES } from './styles.js';
import { hintFor, termProps, TermsInputs } from './terms.js';
import { useAnswer } from './use-answer.js';

const TYPES = [
  ['single', 'Single: one computer'],
  ['volume', 'Volume: any computer'],
] as const;

export interface IssueFormProps extends DraftProps, Pick<MachineInputProps, 'readMachine'> {
  /** What the vendor should know about an order. Keep the function stable. */
  readNotices: (order: FormOrder) => Promise<IssueNotice[]>;
  /** Signs the order. A rejection is shown, and the form keeps its content. */
  onIssue: (order: FormOrder) => Promise<unknown>;
  /** The license for the present draft, which takes the place of the Generate button. */
  result?: ReactNode;
  /** Shown under the button or the license. */
  children?: ReactNode;
  /**
   * What a host with a ledger adds: its own order box, what it knows of the computer, and a summary above the button.
   * @internal
   */
  slots?: { orderBox?: ReactNode; aboutMachine?: ReactNode; summary?: ReactNode };
}

/**
 * The form for a new license, drawn from a product definition. Enter in one of its boxes does not sign.
 *
 * @example
 * const [draft, setDraft] = useState(emptyDraft(product));
 * <IssueForm product={product} draft={draft} onChange={setDraft} readMachine={host.readMachine}
 *   readNotices={host.readNotices} onIssue={host.issue} />
 */
export function IssueForm(props: IssueFormProps): ReactElement {
  useStyles(ISSUING_STYLES);
  const { product, draft, readMachine, readNotices, onIssue, result, children, slots = {} } = props;
  const id = useId();
  const { run, busy, error, clear } = useAction();
  const { order, fieldErrors, termsError } = useMemo(() => readDraft(product, draft), [product, draft]);
  const notices = useAnswer(order, readNotices).value ?? [];
  const onChange = (next: IssueDraft): void => {
    clear();
    props.onChange(next);
  };
  const parts = { product, draft, onChange };

  function submit(event: FormEvent): void {
    event.preventDefault();
    if (busy || result) return;
    run(() => (order ? onIssue(order) : Promise.reject(new Error([...fieldErrors.values()][0] ?? termsError))));
  }

  return (
    <div className="ks ks-issue">
      <div className="ks-issue-columns">
        <form id={id} className="ks-stack" onSubmit={submit} onKeyDown={ignoreEnter}>
          <div className="ks-card ks-stack">
            <RadioGroup
              label="License type"
              options={TYPES}
              value={draft.volume ? 'volume' : 'single'}
              onChange={(type) => onChange({ ...draft, volume: type === 'volume' })}
            />
            {!draft.volume && (
              <MachineInput
                value={draft.machine}
                onChange={(machine) => onChange({ ...draft, machine })}
                readMachine={readMachine}
              />
            )}
            {!draft.volume && slots.aboutMachine}
            {slots.orderBox}
            <div className="ks-inputs ks-inputs-wide">
              <TextField label="Customer" hint={hintFor(product, 'customer')} {...termProps(parts, 'customer')} />
              <MailField
                label="Email"
                hint={hintFor(product, 'email')}
                accepted={draft.recorded?.email}
                {...termProps(parts, 'email')}
              />
              {!slots.orderBox && (
                <TextField label="Order" value={draft.order} onChange={(text) => onChange({ ...draft, order: text })} />
              )}
            </div>
          </div>
          {formFields(product).length > 0 && (
            <div className="ks-card ks-stack">
              <FeatureInputs {...parts} />
            </div>
          )}
          <div className="ks-card ks-stack">
            <TermsInputs {...parts} />
          </div>
        </form>
        <div className="ks-card ks-stack ks-issue-result">
          <h2 className="ks-heading">License</h2>
          {!result && slots.summary}
          <IssueNotices product={product} notices={notices} />
          {!result && notices.some(isAboutSecret) && (
            <Checkbox
              label="Include the secret unsealed"
              checked={draft.unsealedSecrets}
              onChange={(unsealedSecrets) => onChange({ ...draft, unsealedSecrets })}
            />
          )}
          {error && <Notice tone="danger">{error}</Notice>}
          {result || (
            <Button type="submit" form={id} variant="primary" icon="key" busy={busy}>
              Generate license
            </Button>
          )}
          {children}
        </div>
      </div>
    </div>
  );
}

/**
 * People press Enter to finish a box, which would submit a form whose other boxes are still to come.
 * @internal
 */
export function ignoreEnter(event: KeyboardEvent): void {
  const isPlain = !event.ctrlKey && !event.metaKey;
  const inBox = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
  if (event.key === 'Enter' && isPlain && inBox) event.preventDefault();
}
