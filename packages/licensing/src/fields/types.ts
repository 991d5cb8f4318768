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
}

export type FieldDefinition =
  | FieldOf<'boolean', boolean>
  | FieldOf<'string' | 'decimal' | 'date' | 'datetime', string>
  | FieldOf<'integer', number>
  | FieldOf<'list', readonly string[]>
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
