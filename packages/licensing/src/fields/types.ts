export const FIELD_TYPES = ['boolean', 'string', 'integer', 'decimal', 'enum', 'date', 'datetime', 'list'] as const;
export type FieldType = (typeof FIELD_TYPES)[number];
export type FieldValue = boolean | string | number | readonly string[];

interface FieldOf<Type extends FieldType, Value> {
  readonly type: Type;
  /** Shown in forms and panels, and accepted as a column title. Default: the field's name. */
  readonly label?: string;
  readonly category?: string;
  /** What the field reads as when a license lacks it. */
  readonly default?: Value;
  /** Without a default, a license that lacks the field reads `undefined`. */
  readonly optional?: boolean;
  /** `false` hides the field from the end user's license panel. */
  readonly showInInfo?: boolean;
  /** Where it stands in the license: `Owner/Name` in a nested object, `@Serial` in an attribute. Default: its name. */
  readonly xml?: string;
}

/** The terms that a QLicense class may have a property of its own for. */
export type FieldTerm = 'expires' | 'starts' | 'customer' | 'email';

/** What a text, or each item of a list, must look like to be issued. `any` is text, or JSON for an object. */
export type TextFormat = 'integer' | 'decimal' | 'boolean' | 'datetime' | 'guid' | 'duration' | 'any';

/** `repeated`: one element for each item, with nothing around them. `spaced`: words in one text, as in a flag enum. */
export type ListLayout = 'repeated' | 'spaced';

interface TextOptions {
  /** For a string. A date takes `day`, which writes no time, for a property with `DataType = "date"`. */
  readonly format?: TextFormat | 'day';
  /** The term that it stands for, and is enforced as. Either one fills the other. */
  readonly term?: FieldTerm;
  /** The date counts only while these boolean fields have these values, as in `{ IsTrial: true }`. */
  readonly termWhen?: Readonly<Record<string, boolean>>;
}

interface ListOptions {
  readonly format?: TextFormat;
  /** The element of each item, such as `int`. Default: `string`. */
  readonly item?: string;
  readonly layout?: ListLayout;
  /** The items that may be issued. */
  readonly choices?: readonly string[];
}

export type FieldDefinition =
  | FieldOf<'boolean', boolean>
  | (FieldOf<'string' | 'decimal' | 'date' | 'datetime', string> & TextOptions)
  | FieldOf<'integer', number>
  | (FieldOf<'list', readonly string[]> & ListOptions)
  | (FieldOf<'enum', string> & { readonly values: readonly string[] });

export type FieldDefinitions = Readonly<Record<string, FieldDefinition>>;

type PresentValue<Field> = Field extends { type: 'boolean' }
  ? boolean
  : Field extends { type: 'integer' }
    ? number
    : Field extends { type: 'list' }
      ? readonly string[]
      : Field extends { values: ReadonlyArray<infer Value> }
        ? Value
        : string;

type ValueOf<Field> = Field extends { default: unknown }
  ? PresentValue<Field>
  : Field extends { optional: true } | { type: 'date' | 'datetime' }
    ? PresentValue<Field> | undefined
    : PresentValue<Field>;

/** The typed values of a license, inferred from the product's field definitions. */
export type FieldValues<Fields extends FieldDefinitions = FieldDefinitions> = {
  -readonly [Name in keyof Fields]: ValueOf<Fields[Name]>;
};

/** The names of a product's boolean fields. */
export type FeatureName<Fields extends FieldDefinitions = FieldDefinitions> = string extends keyof Fields
  ? string
  : { [Name in keyof Fields & string]: Fields[Name] extends { type: 'boolean' } ? Name : never }[keyof Fields & string];
