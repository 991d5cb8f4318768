import { appChannels } from './channels/app.js';
import { archiveChannels } from './channels/archive.js';
import { batchChannels } from './channels/batch.js';
import { computerChannels } from './channels/computers.js';
import { configChannels } from './channels/config.js';
import { customerChannels } from './channels/customers.js';
import { keyChannels } from './channels/keys.js';
import { licenseChannels } from './channels/licenses.js';
import { mailChannels } from './channels/mail.js';
import { orderChannels } from './channels/orders.js';
import { productChannels } from './channels/products.js';
import { renewalChannels } from './channels/renewals.js';
import { secretChannels } from './channels/secrets.js';
import { sellingChannels } from './channels/selling.js';
import { shippedFileChannels } from './channels/shipped-files.js';
import { supportChannels } from './channels/support.js';
import { teamChannels } from './channels/team.js';
import { defineChannels } from './services.js';

/** Everything that the page can ask for. No answer holds a private key, a password, a secret or the database's URL. */
export const issuerChannels = defineChannels((services) => ({
  ...appChannels(services),
  ...keyChannels(services),
  ...productChannels(services),
  ...secretChannels(services),
  ...licenseChannels(services),
  ...mailChannels(services),
  ...computerChannels(services),
  ...orderChannels(services),
  ...renewalChannels(services),
  ...customerChannels(services),
  ...batchChannels(services),
  ...sellingChannels(services),
  ...supportChannels(services),
  ...configChannels(services),
  ...shippedFileChannels(services),
  ...archiveChannels(services),
  ...teamChannels(services),
}));
