// Five years of a vendor's sales. As in a real ledger, expiry, state, product and order number all go with age, which
// is the hard case for a sort by one and a filter by another.
import { DAY_MS } from '@keyseal/core';
import { hash } from 'node:crypto';

const YEARS = 5;
const FIRST =
  `Anna Jürgen Søren Łukasz María John Chloé Priya Olga Ahmed 太郎 Ben Carla David Elif Femi Grace Hugo Ines Kofi
  Lena Mateo Noor Oscar Paula Quinn Rosa Sven Tara Umar Vera Wei Xenia Yusuf Zoë Aiko Bruno Dana Emil Fatima`.split(
    /\s+/,
  );
const STEMS = 'Mül Smi Wei Gar Kowal Dub Ros Ngu Pat Nov Ber Jon Lind Okon Tan Silv Har Van Fer Zim'.split(' ');
const ENDINGS = 'ler th ß cía ski ois si yen el ák'.split(' ');
const DOMAINS = ['gmail.example', 'outlook.example', 'mail.example'];

/** One customer in fifty orders is the same reseller, and a hundredth of the licenses are one order. */
export const RESELLER = { customer: 'Contoso Resale', email: 'orders@contoso.example' };
export const SITE_ORDER = 'SITE-1';

export function salesOf(count) {
  const now = Date.now();
  const site = [Math.floor(count * 0.9), Math.floor(count * 0.91)];
  let last = { number: -1, sale: undefined, isRenewed: false };
  function saleOf(number) {
    const isSite = number * 4 >= site[0] && number * 4 < site[1];
    const dice = digestOf(`order ${isSite ? 'site' : number}`);
    const age = (1 - (number * 4) / count) * YEARS * 365;
    const created = now - age * DAY_MS;
    const isPerpetual = dice[4] < 40;
    const isNova = number * 4 > count * 0.8 && dice[7] < 64;
    const sale = {
      ...(isSite || dice[6] < 5 ? RESELLER : buyer(dice.readUInt32LE(0) % Math.ceil(count / 5))),
      order: isSite ? SITE_ORDER : `PO-${1_000_000 + number}`,
      appName: isSite ? 'Studio' : isNova ? 'Nova' : dice[8] < 64 ? 'Viewer' : 'Studio',
      createdAt: new Date(created).toISOString(),
      expires: isPerpetual ? undefined : new Date(created + 365 * DAY_MS).toISOString().slice(0, 10),
    };
    return { number, sale, isRenewed: !isPerpetual && age > 365 && dice[5] < 160 };
  }
  return (index) => {
    if (index >> 2 !== last.number) last = saleOf(index >> 2);
    const dice = digestOf(`license ${index}`);
    return {
      sale: last.sale,
      uid: [0, 4, 8, 12].map((at) => dice.readUInt32LE(at).toString(36).toUpperCase()).join('-'),
      state: dice[0] < 2 ? 'revoked' : dice[0] < 4 ? 'returned' : last.isRenewed ? 'replaced' : 'active',
    };
  };
}

function buyer(number) {
  const [first, stem, ending] = [
    FIRST[number % 40],
    STEMS[Math.floor(number / 40) % 20],
    ENDINGS[Math.floor(number / 800) % 10],
  ];
  const mailbox = `${first}.${stem}`
    .normalize('NFD')
    .replace(/[^\w.]/g, '')
    .replace(/^\./, '')
    .toLowerCase();
  return {
    customer: `${first} ${stem}${ending}`,
    email: `${mailbox}${number}@${DOMAINS[number % 7] ?? `firm${number % 5000}.example`}`,
  };
}

function digestOf(text) {
  return hash('md5', text, 'buffer');
}
