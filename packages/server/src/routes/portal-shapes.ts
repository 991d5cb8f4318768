import * as v from 'valibot';

const described = <Schema extends v.GenericSchema>(schema: Schema, text: string): Schema =>
  v.pipe(schema, v.description(text)) as unknown as Schema;

export const PRODUCT_KEY = described(
  v.pipe(v.string(), v.maxLength(16_384)),
  'In any case or spacing, or inside a mail.',
);
/** For a body in which a customer may paste a whole mail. */
export const MAIL_BYTES = 128 * 1024;
const COMPUTER_NAME = v.pipe(v.string(), v.maxLength(100));
export const COMPUTER_ID = v.pipe(v.string(), v.maxLength(64));

export const COMPUTER = v.object({
  id: described(v.string(), 'Stays the same through renewals.'),
  name: described(v.string(), 'Empty until somebody names it.'),
  uid: v.string(),
  activatedAt: v.string(),
  movesLeft: described(v.number(), 'With 0, only a receipt or the vendor can free this seat.'),
  nextMoveAt: v.optional(described(v.string(), 'With no move left: when the next one is allowed.')),
});

export const ORDER_VIEW = v.object({
  appName: v.string(),
  productName: v.string(),
  supportEmail: v.optional(v.string()),
  buyUrl: v.optional(v.string()),
  edition: v.optional(v.string()),
  state: v.picklist(['active', 'expired', 'ended', 'refunded']),
  expires: v.optional(described(v.string(), 'The last day, as YYYY-MM-DD.')),
  days: v.optional(described(v.number(), 'A length that starts with the first activation, which is still to come.')),
  seats: v.optional(described(v.number(), 'Absent without a limit.')),
  used: described(v.number(), 'More than the computers listed if the vendor has blocked a seat.'),
  computers: v.array(COMPUTER),
  paidTimeLeft: v.optional(
    described(v.boolean(), 'It has ended, but its seats still work, and move with a deactivation.'),
  ),
});

export const REFUSAL_DETAILS = {
  state: v.optional(described(v.picklist(['expired', 'ended', 'refunded']), 'With order-ended.')),
  computers: v.optional(described(v.array(COMPUTER), 'With no-seats: the 100 oldest.')),
  movesLeft: v.optional(described(v.number(), 'With no-seats: the most that any seat has.')),
  nextMoveAt: v.optional(described(v.string(), 'With too-many-moves.')),
};

export const ORDER_BODY = v.object({ productKey: PRODUCT_KEY });
export const COMPUTER_BODY = v.object({ productKey: PRODUCT_KEY, computer: COMPUTER_ID });
export const NAME_BODY = v.object({ ...COMPUTER_BODY.entries, name: COMPUTER_NAME });
export const LICENSE_ANSWER = v.object({ license: v.string(), fileName: v.string() });
export const LOST_KEY_BODY = v.object({ email: v.pipe(v.string(), v.maxLength(254)) });

export type Computer = v.InferOutput<typeof COMPUTER>;
export type OrderView = v.InferOutput<typeof ORDER_VIEW>;
