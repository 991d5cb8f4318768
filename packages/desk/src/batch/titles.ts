import { fold } from '../ledger/fold.js';

/** Each built-in column, with other titles that it goes by. */
const OTHER_TITLES = {
  UID: 'machine uid, device uid, machine id, device id, hardware id, request, activation request',
  Type: 'license type',
  Customer: `customer name, client, client name, licensee, licensed to, Kunde, Kundenname, Lizenznehmer, nom du client,
    cliente, nombre del cliente, klant, kund, klient, zákazník, asiakas, müşteri, клиент, заказчик, 客户, 客户名称, 客戶,
    客戶名稱, 顧客, 顧客名, 고객, 고객명`,
  Email: `mail, email address, mail address, customer email, E-Mail-Adresse, Mailadresse, courriel, adresse e-mail,
    correo, correo electrónico, indirizzo email, e-mailadres, e-post, e-posta, adres e-mail, почта, эл. почта,
    электронная почта, 邮箱, 电子邮件, 电子邮箱, 電子郵件, メール, メールアドレス, 이메일`,
  Order: `order no, order number, order id, order ref, purchase order, PO, PO number, Bestellung, Bestellnummer,
    Bestellnr, Auftrag, Auftragsnummer, commande, numéro de commande, pedido, número de pedido, ordine, numero ordine,
    bestelling, bestelnummer, ordernummer, zamówienie, sipariş, заказ, номер заказа, 订单, 订单号, 訂單, 訂單編號, 注文番号,
    주문번호`,
  Edition: '',
  Starts: 'start, start date, valid from, gültig ab, Startdatum',
  Expires: `expire, expiry, expiry date, expire date, expiration, expiration date, exp date, expires on, expires at,
    license expires, licence expires, license expiry, licence expiry, license expiration, valid until, valid till,
    valid to, valid through, valid thru, end date, Ablauf, Ablaufdatum, gültig bis, läuft ab, Enddatum,
    date d'expiration, expire le, valable jusqu'au, date de fin, vencimiento, fecha de vencimiento, caducidad,
    fecha de caducidad, válido hasta, scadenza, data di scadenza, validade, data de validade, válido até, vervaldatum,
    geldig tot, utgångsdatum, udløbsdato, utløpsdato, data ważności, ważna do, platnost do, bitiş tarihi, срок действия,
    действует до, дата окончания, 到期日, 到期日期, 到期时间, 过期时间, 有效期至, 有効期限, 만료일`,
  'Grace days': '',
  Versions: '',
  'Updates until': '',
};
export type BuiltIn = keyof typeof OTHER_TITLES;
export const BUILT_IN_NAMES = Object.keys(OTHER_TITLES) as BuiltIn[];

let byKey: Map<string, BuiltIn> | undefined;

export function titleKey(title: string): string {
  return fold(title).replace(/[^\p{L}\p{M}\p{N}]/gu, '');
}

const keysByList = new Map<string, string[]>();

/** The keys of titles that are separated by commas. The result is kept, so this is for the program's own lists. */
export function titleKeys(list: string): string[] {
  if (!keysByList.has(list)) keysByList.set(list, list.split(',').map(titleKey).filter(Boolean));
  return keysByList.get(list) ?? [];
}

/** The built-in column that also goes by this title key, which is not empty. */
export function builtInAlias(key: string): BuiltIn | undefined {
  byKey ??= new Map(
    BUILT_IN_NAMES.flatMap((name) => OTHER_TITLES[name].split(',').map((other) => [titleKey(other), name] as const)),
  );
  return byKey.get(key);
}

const EXPIRY_WORDS = /\b(exp|ends?|until|till|thru|bis|validity)\b/;
const EXPIRY_STEMS =
  /expir|ablauf|gultig|laufzeit|echeance|validite|vencim|caduc|scadenz|verval|verloop|истеч|оконча|到期|过期|過期|有效期|期限|만료|유효기간/;

const CARD_WORDS = /\b(card|cc|dispute|coupon)\b|karte|^exp\w* (month|year)$/;
/** In a vendor's own sheet, "Next payment due" may well be the expiry. */
const SHOP_WORDS = /\b(discount|payout|download|payment|due|available on)\b/;

/** Whether a title is about something that ends or falls due, but is no license. */
export function concernsPayment(title: string, isShop: boolean): boolean {
  return CARD_WORDS.test(wordsOf(title)) || (isShop && SHOP_WORDS.test(wordsOf(title)));
}

function wordsOf(title: string): string {
  return fold(title.replace(/(?<=\p{Ll})(?=\p{Lu})|_/gu, ' '));
}

export function suggestsExpiry(title: string): boolean {
  const words = wordsOf(title);
  return EXPIRY_STEMS.test(words) || EXPIRY_WORDS.test(words.replace(/\bend[ -](user|customer|client)/, ''));
}
