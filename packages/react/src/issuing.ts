// The vendor's controls, in English. They hold no key and sign nothing: the host does that.
export { draftOf, emptyDraft, fieldText, readDraft, withEdition } from './issuing/draft.js';
export type { DraftReading, FormOrder, IssueDraft } from './issuing/draft.js';
export { FeatureInputs, FieldInput } from './issuing/fields.js';
export type { DraftProps, FieldInputProps } from './issuing/fields.js';
export { IssueForm } from './issuing/form.js';
/** @internal */
export { ignoreEnter } from './issuing/form.js';
export type { IssueFormProps } from './issuing/form.js';
export { MachineInput } from './issuing/machine.js';
export type { MachineInputProps, MachineReading } from './issuing/machine.js';
export { IssueNotices } from './issuing/notices.js';
export type { IssueNoticesProps } from './issuing/notices.js';
export { TermsInputs } from './issuing/terms.js';
/** @internal */
export { DateField, MailField } from './issuing/checked-fields.js';
/** @internal */
export { hasDefaultTerm, withDefaultTerm } from './issuing/default-term.js';
export { Checkbox, RadioGroup } from './issuing/choice.js';
export type { CheckboxProps, RadioGroupProps } from './issuing/choice.js';
