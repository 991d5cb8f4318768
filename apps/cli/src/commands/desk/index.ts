import type { Command } from '../../framework/command.js';
import { apiTokenCommands } from './api-token.js';
import { batchCommand } from './batch.js';
import { customerCommands } from './customer.js';
import { featureSecretCommands } from './feature-secret.js';
import { inspectCommand } from './inspect.js';
import { issueCommand } from './issue.js';
import { keyringCommands } from './keyring.js';
import { ledgerCommands } from './ledger.js';
import { lifecycleCommands } from './lifecycle.js';
import { mailCommands } from './mail.js';
import { mailSetupCommands } from './mail-setup.js';
import { offerCommands } from './offer.js';
import { orderCommands } from './order.js';
import { orderSeatCommands } from './order-seats.js';
import { paymentCommands } from './payment.js';
import { productCommands } from './product.js';
import { reissueCommand } from './reissue.js';
import { repairCommands } from './repair.js';
import { revocationCommands } from './revocation.js';
import { serveCommand } from './serve.js';
import { storageCommands } from './storage.js';

export const deskCommands: Command[] = [
  issueCommand,
  batchCommand,
  ...lifecycleCommands,
  reissueCommand,
  ...repairCommands,
  inspectCommand,
  ...revocationCommands,
  ...ledgerCommands,
  ...storageCommands,
  ...orderCommands,
  ...orderSeatCommands,
  ...customerCommands,
  ...mailCommands,
  ...mailSetupCommands,
  ...offerCommands,
  ...paymentCommands,
  ...apiTokenCommands,
  ...productCommands,
  ...keyringCommands,
  ...featureSecretCommands,
  serveCommand,
];
