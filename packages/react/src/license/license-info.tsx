import type { ShownLicense } from '@keyseal/licensing/bridge';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Fragment } from 'react';
import type { ReactElement } from 'react';
import { Icon } from '../controls/icon.js';
import { Badge } from '../controls/notice.js';
import { useText } from '../strings/context.js';
import { useStyles } from '../theme/styles.js';
import { fieldFacts, licenseFacts } from './facts.js';
import type { Fact } from './facts.js';

export interface LicenseInfoProps {
  product: ProductDefinition;
  license: ShownLicense;
}

/** What a license says: its type, creation time, terms and fields. It needs no provider. */
export function LicenseInfo({ product, license }: LicenseInfoProps): ReactElement {
  useStyles();
  const text = useText();
  return (
    <div className="ks ks-stack" lang={text.language} data-keyseal="license-info">
      <Facts facts={licenseFacts(license, text)} />
      {[...fieldFacts(product, license, text)].map(([category, facts]) => (
        <div key={category} role="group" aria-label={category} className="ks-field">
          <div className="ks-label">{category}</div>
          <Facts facts={facts} />
        </div>
      ))}
    </div>
  );
}

function Facts({ facts }: { facts: Fact[] }): ReactElement {
  return (
    <dl className="ks-facts">
      {facts.map(({ key, label, value, included }) => (
        <Fragment key={key}>
          <dt>{label}</dt>
          <dd data-fact={key}>
            {included === undefined ? (
              value
            ) : (
              <Badge tone={included ? 'success' : 'neutral'}>
                <Icon name={included ? 'check' : 'lock'} />
                {value}
              </Badge>
            )}
          </dd>
        </Fragment>
      ))}
    </dl>
  );
}
