import { Button, Notice, useText } from '@keyseal/react';
import { useCallback, useEffect, useState } from 'react';
import type { ReactElement } from 'react';
import type { DeskState } from '../../api.js';
import { api, bridge } from '../bridge.js';
import { DeskContext } from '../desk.js';
import { LicenseDrawer } from '../ledger/license-drawer.js';
import { FirstRun } from './first-run.js';
import { UnlockPrompt } from './unlock.js';
import { usePlaces } from './use-places.js';
import { Workspace } from './workspace.js';

interface Snapshot {
  state?: DeskState;
  error?: unknown;
  revision: number;
}

export function App(): ReactElement | undefined {
  const { explainError } = useText();
  const [{ state, error, revision }, setSnapshot] = useState<Snapshot>({ revision: 0 });
  const { page, licenseId, startFirstRun, ...places } = usePlaces();
  const [appName, chooseProduct] = useState<string>();

  const refresh = useCallback(async () => {
    const outcome = await api.state().then(
      (state) => ({ state, error: undefined }),
      (error: unknown) => ({ error }),
    );
    setSnapshot((last) => ({ ...last, ...outcome, revision: last.revision + 1 }));
  }, []);

  // The command and other people change the same data while the window is in the background.
  useEffect(() => {
    const reload = (): void => void refresh();
    reload();
    window.addEventListener('focus', reload);
    const stop = bridge.onLocked(reload);
    return () => {
      window.removeEventListener('focus', reload);
      stop();
    };
  }, [refresh]);

  const failure = error !== undefined && (
    <Notice tone="danger" className="desk-failure" action={<Button onClick={() => void refresh()}>Try again</Button>}>
      {explainError(error)}
    </Notice>
  );
  if (!state) {
    return failure ? (
      <main className="first-run">
        <h1>The data folder cannot be read</h1>
        {failure}
      </main>
    ) : undefined;
  }
  if (!page) {
    if (state.keyring.keys.length === 0 || state.products.length === 0) startFirstRun();
    else places.go('Issue');
    return undefined;
  }

  const product = state.products.find((other) => other.appName === appName) ?? state.products[0];
  return (
    <DeskContext value={{ ...state, ...places, revision, refresh, product, chooseProduct }}>
      {page === 'first-run' ? <FirstRun /> : <Workspace page={page} failure={failure} />}
      {licenseId && <LicenseDrawer id={licenseId} onClose={() => places.openLicense()} />}
      <UnlockPrompt />
    </DeskContext>
  );
}
