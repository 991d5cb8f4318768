/** Any of an SDK type's members, at any depth. A wrong name or type still fails the type check. */
export type Some<Whole> = Whole extends string | number | boolean | null | undefined
  ? Whole
  : Whole extends Array<infer Item>
    ? Array<Some<Item>>
    : { [Name in keyof Whole]?: Some<Whole[Name]> };

export type Basket = Record<string, number>;

export const BUYER = { name: 'Ada Lovelace', email: 'ada@example.com' };
