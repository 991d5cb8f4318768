import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildActivation } from '../scripts/build/activation.mjs';
import { test } from './support/app.js';
import { roundTrip } from './support/issuer-round-trip.js';
import { buildOwnIssuer } from './support/issuer.js';

test('a UID from the activation app becomes a license in the issuer, and unlocks its features', async ({
  launch,
  scratch,
}) => {
  const activation = { folder: await buildActivation({ outDir: join(scratch, 'activation') }) };
  const issuer = { folder: await buildOwnIssuer() };
  try {
    await roundTrip({ launch, activation, issuer });
  } finally {
    rmSync(issuer.folder, { recursive: true, force: true });
  }
});
