import { Button, Dialog } from '@keyseal/react';
import { useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import { useDesk } from '../desk.js';
import { Facts } from '../parts/layout.js';
import type { PageName } from './pages.js';
import { keysOf, shortcutProps, SHORTCUTS, useShortcut } from './shortcuts.js';
import type { Shortcut } from './shortcuts.js';

/** The shortcuts that work on every page, and the button that lists them. */
export function Shortcuts({ page }: { page: PageName }): ReactElement {
  const { go, openOrder, openCustomer, startLicense } = useDesk();
  const [listed, setListed] = useState(false);
  const [searches, setSearches] = useState(0);

  function search(): void {
    if (focusSearchBox()) return;
    if (page === 'Orders') openOrder();
    else if (page === 'Customers') openCustomer();
    else go('Ledger');
    setSearches(searches + 1);
  }
  useEffect(() => void (searches > 0 && focusSearchBox()), [searches]);
  useShortcut('search', search, 'shell');
  useShortcut('new', () => startLicense(), 'shell');
  useShortcut('help', () => setListed(true), 'shell');

  const close = (): void => setListed(false);
  return (
    <>
      <Button variant="quiet" className="small" {...shortcutProps('help')} onClick={() => setListed(true)}>
        Shortcuts
      </Button>
      {listed && (
        <Dialog
          title="Keyboard shortcuts"
          className="dialog-medium"
          onClose={close}
          actions={<Button onClick={close}>Close</Button>}
        >
          <Facts rows={Object.entries(SHORTCUTS).map(([name, { does }]) => [keysOf(name as Shortcut), does])} />
          <p className="ks-hint">Enter alone never signs a license from the Issue page.</p>
        </Dialog>
      )}
    </>
  );
}

function focusSearchBox(): boolean {
  const boxes = document.querySelectorAll<HTMLInputElement>('main input[type=search]');
  const box = [...boxes].find((input) => input.checkVisibility());
  box?.focus();
  box?.select();
  return box !== undefined;
}
