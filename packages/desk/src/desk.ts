import { keysealHome } from '@keyseal/core/files';
import type { Protector } from '@keyseal/licensing';
import { join, resolve } from 'node:path';
import { Archive } from './archive/archive.js';
import { Batch } from './batch/batch.js';
import { Customers } from './customers/customers.js';
import { Embedding } from './embed/embedding.js';
import { Issuing } from './issuing/issuing.js';
import { Revocations } from './issuing/revocations.js';
import { Certificates } from './keyring/certificates.js';
import { KeyringFile } from './keyring/file.js';
import { Keyring } from './keyring/keyring.js';
import { FeatureSecrets } from './keyring/secrets.js';
import type { PasswordNeed } from './keyring/types.js';
import { Vault } from './keyring/vault.js';
import { Ledger } from './ledger/ledger.js';
import { Mail } from './mail/mail.js';
import { Orders } from './orders/orders.js';
import { Offers } from './payments/offers.js';
import { Payments } from './payments/payments.js';
import { ApiTokens } from './payments/tokens.js';
import { LocalCopy } from './products/local-copy.js';
import { Products } from './products/products.js';
import { Sharing } from './products/sharing.js';
import { Renewals } from './renewals/renewals.js';
import { SelfService } from './self-service/self-service.js';
import { Settings } from './settings.js';
import { Store } from './storage/store.js';
import { Support } from './support/support.js';

export interface DeskOptions {
  /** The data folder. Default: `KEYSEAL_HOME`, else `keyseal` in the user's application data. */
  home?: string;
  /** A PostgreSQL URL. Default: `KEYSEAL_LEDGER`, else the settings, else SQLite in the data folder. */
  ledgerUrl?: string;
  /** As in `smtp://127.0.0.1:2525`. Default: `KEYSEAL_SMTP`, else the server that `mail.setServer` stored. */
  smtpUrl?: string;
  /** The sender of mail. Default: `KEYSEAL_MAIL_FROM`, else the stored one. */
  mailFrom?: string;
  /** Guards the stored URL. Default: the system's, which the command can open too. */
  protector?: Protector;
  /** Asked when a call needs a locked key. Without it, such a call throws `keyring-locked` or `token-locked`. */
  askPassword?: (need: PasswordNeed) => Promise<string>;
}

/** Everything a vendor does. Arguments and results are plain data, apart from listeners and `SigningOptions.key`. */
export interface Desk {
  readonly home: string;
  readonly settings: Settings;
  readonly products: Products;
  /** The module that puts a product and its certificates into an app. */
  readonly embedding: Embedding;
  readonly keyring: Keyring;
  readonly secrets: FeatureSecrets;
  readonly ledger: Ledger;
  readonly orders: Orders;
  readonly customers: Customers;
  readonly issuing: Issuing;
  readonly renewals: Renewals;
  readonly revocations: Revocations;
  readonly batch: Batch;
  readonly mail: Mail;
  readonly offers: Offers;
  readonly payments: Payments;
  /** API tokens, for other shops. Hardware tokens are the keyring's. */
  readonly tokens: ApiTokens;
  readonly support: Support;
  /** Import, export, backup, restore and the move to PostgreSQL. */
  readonly archive: Archive;
  /** @internal What `keyseal serve` does for customers and shops. */
  readonly selfService: SelfService;
  /** Locks the keyring and closes the database. */
  close(): Promise<void>;
}

export function createDesk({ ledgerUrl = process.env.KEYSEAL_LEDGER, ...options }: DeskOptions): Desk {
  const home = resolve(options.home ?? keysealHome());
  const settings = new Settings(home, { ledgerUrl, protector: options.protector });
  const store = new Store(() => settings.locate());
  const vault = new Vault(new KeyringFile(join(home, 'keyring.json')), settings, options.askPassword);
  const sharing = new Sharing(new LocalCopy(home), store, vault.file);
  const certificates = new Certificates(join(home, 'certificates'), vault.file, sharing);
  const products = new Products(sharing, store, certificates);
  const parts = { home, store, vault, products, certificates };
  const ledger = new Ledger(store, settings);
  const { smtpUrl = process.env.KEYSEAL_SMTP, mailFrom = process.env.KEYSEAL_MAIL_FROM } = options;
  const mail = new Mail(parts, { smtpUrl, mailFrom });
  const [orders, issuing] = [new Orders(parts), new Issuing(parts)];
  return {
    home,
    mail,
    settings,
    products,
    ledger,
    embedding: new Embedding(parts),
    keyring: new Keyring(vault, certificates),
    secrets: new FeatureSecrets(vault, products),
    orders,
    issuing,
    customers: new Customers(parts),
    renewals: new Renewals(parts, issuing, orders),
    revocations: new Revocations(parts),
    batch: new Batch(parts),
    offers: new Offers(parts),
    payments: new Payments(parts, mail),
    tokens: new ApiTokens(store),
    support: new Support(parts),
    archive: new Archive(parts, ledger, settings),
    selfService: new SelfService(parts),
    async close() {
      await mail.stop();
      vault.listeners.clear();
      vault.lock('asked');
      await store.close();
    },
  };
}
