import { Activity, useState } from 'react';
import type { ComponentType, ReactElement, ReactNode } from 'react';
import { BatchPage } from '../batch/page.js';
import { ConfigurationPage } from '../config/page.js';
import { CustomersPage } from '../customers/page.js';
import { useDesk } from '../desk.js';
import { IssuePage } from '../issue/page.js';
import { KeysPage } from '../keys/page.js';
import { BackupReminder } from '../keys/reminder.js';
import { OverviewPage } from '../ledger/overview.js';
import { LedgerPage } from '../ledger/page.js';
import { MailAttention } from '../mail/attention.js';
import { MailPage } from '../mail/page.js';
import { OrdersPage } from '../orders/page.js';
import { ProductsPage } from '../products/page.js';
import { SellingPage } from '../selling/page.js';
import { DeskAlerts } from '../settings/alerts.js';
import { SettingsPage } from '../settings/page.js';
import { SupportPage } from '../support/page.js';
import { NAVIGATION } from './pages.js';
import type { PageName } from './pages.js';
import { Shortcuts } from './shortcut-help.js';
import { LockStatus } from './unlock.js';

const PAGES: Record<PageName, ComponentType> = {
  Issue: IssuePage,
  Batch: BatchPage,
  Ledger: LedgerPage,
  Orders: OrdersPage,
  Mail: MailPage,
  Customers: CustomersPage,
  Overview: OverviewPage,
  Support: SupportPage,
  Products: ProductsPage,
  Selling: SellingPage,
  Keys: KeysPage,
  Configuration: ConfigurationPage,
  Settings: SettingsPage,
};

/** The sidebar and its pages. A page keeps what was typed into it while another is shown. */
export function Workspace({ page, failure }: { page: PageName; failure: ReactNode }): ReactElement {
  const { go } = useDesk();
  const [visited, setVisited] = useState([page]);
  if (!visited.includes(page)) setVisited([...visited, page]);
  return (
    <div className="workspace">
      <nav className="sidebar" aria-label="Pages">
        <div className="brand">Keyseal Issuer</div>
        <div className="sidebar-pages">
          {NAVIGATION.map((group, index) => (
            <ul key={index}>
              {Object.entries(group).map(([name, icon]) => (
                <li key={name}>
                  <button
                    type="button"
                    className="ks-focusable"
                    aria-current={name === page ? 'page' : undefined}
                    onClick={() => go(name as PageName)}
                  >
                    <svg className="ks-icon" viewBox="0 0 24 24" aria-hidden="true">
                      <path d={icon} />
                    </svg>
                    {name}
                  </button>
                  {name === 'Mail' && <MailAttention />}
                </li>
              ))}
            </ul>
          ))}
        </div>
        <div className="sidebar-foot">
          <BackupReminder />
          <Shortcuts page={page} />
          <LockStatus />
        </div>
      </nav>
      {visited.map((name) => {
        const Content = PAGES[name];
        return (
          <Activity key={name} mode={name === page ? 'visible' : 'hidden'}>
            <main className="page">
              {failure}
              {name === page && <DeskAlerts page={page} />}
              <Content />
            </main>
          </Activity>
        );
      })}
    </div>
  );
}
