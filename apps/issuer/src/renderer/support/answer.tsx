import { Badge, LicenseInfo, Notice } from '@keyseal/react';
import type { ReactElement } from 'react';
import type { ShownInspection } from '../../api.js';
import { nameOf, useDesk } from '../desk.js';
import { EntryTable } from '../ledger/entries.js';
import { Card, Facts } from '../parts/layout.js';
import { dayOf, numeral } from '../words.js';
import { ClockCureOffer } from './clock-cure.js';
import { TakeBack } from './take-back.js';

const TITLES = {
  license: 'License',
  request: 'Activation request',
  uid: 'UID',
  receipt: 'Deactivation receipt',
  'revocation-list': 'Revocation list',
};

export function Answer({ text, found }: { text: string; found: ShownInspection }): ReactElement {
  if (found.kind === 'unreadable') return <Notice tone="warning">{found.findings.join(' ')}</Notice>;
  const verdict = found.kind === 'license' && (
    <Badge tone={!found.valid ? 'danger' : found.undecided ? 'warning' : 'success'}>
      {!found.valid ? 'Refused' : found.undecided ? 'Cannot tell' : 'Valid'}
    </Badge>
  );
  const findings = found.findings.filter((finding) => finding !== found.clockCure?.message);
  return (
    <Card title={TITLES[found.kind]} actions={verdict}>
      <ul className="problems" aria-label="Findings" aria-live="polite">
        {findings.map((finding) => (
          <li key={finding}>{finding}</li>
        ))}
      </ul>
      {found.clockCure && <ClockCureOffer key={text} text={text} cure={found.clockCure} />}
      <Content text={text} found={found} />
    </Card>
  );
}

function Content({ text, found }: { text: string; found: ShownInspection }): ReactElement | undefined {
  const desk = useDesk();
  switch (found.kind) {
    case 'license':
      return (
        <>
          {found.signature !== 'ours' && <Notice tone="warning">What follows is only what the text claims.</Notice>}
          {found.entry && <EntryTable label="In the ledger" entries={[found.entry]} />}
          <LicenseInfo product={found.product} license={found.license} />
        </>
      );
    case 'request':
    case 'uid': {
      const { uid, appName } = found.kind === 'uid' ? { uid: found.uid, appName: '' } : found.request;
      return (
        <>
          <Facts
            rows={[
              ['Product', appName && nameOf(desk, appName)],
              ['UID', uid],
              ['Check code', found.checkCode],
            ]}
          />
          {found.licenses.length > 0 && <EntryTable label="Its licenses" entries={found.licenses} />}
        </>
      );
    }
    case 'receipt': {
      const { appName, uid, deactivatedAt, licenseId } = found.receipt;
      return (
        <>
          <Facts
            rows={[
              ['Product', nameOf(desk, appName)],
              ['UID', uid],
              ['Deactivated', dayOf(deactivatedAt)],
              ['License id', licenseId],
            ]}
          />
          {found.check && <EntryTable label="Its license" entries={[found.check.entry]} />}
          {found.check && <TakeBack key={text} receipt={text} check={found.check} />}
        </>
      );
    }
    case 'revocation-list': {
      const { appName, number, issuedAt, ids } = found.list;
      return (
        <Facts
          rows={[
            ['Product', nameOf(desk, appName)],
            ['Number', String(number)],
            ['Published', dayOf(issuedAt)],
            ['Revoked licenses', numeral(ids.length)],
          ]}
        />
      );
    }
    default:
      return undefined;
  }
}
