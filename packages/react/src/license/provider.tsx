import type { LicenseState, LicensingBridge } from '@keyseal/licensing/bridge';
import { KeysealError, warnOfUnknownFeature } from '@keyseal/licensing/model';
import { useCallback, useLayoutEffect, useMemo, useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { chooseText } from '../strings/choose.js';
import type { StringsByLanguage } from '../strings/choose.js';
import { TextContext } from '../strings/context.js';
import { SessionContext } from './context.js';
import type { DialogView, LicenseSession } from './context.js';

export interface LicenseProviderProps {
  children?: ReactNode;
  /** A BCP 47 tag. Default: the system's language. */
  language?: string;
  /** Your own wording by language: `{ en: { activate: 'Unlock' } }`. */
  strings?: StringsByLanguage;
  /** Default: `window.keyseal`, from `exposeLicensing()` in the preload. */
  bridge?: LicensingBridge;
}

/**
 * Gives the controls inside it the license and the user's language.
 *
 * @example
 * root.render(<LicenseProvider><App /><ActivationDialog /></LicenseProvider>);
 */
export function LicenseProvider(props: LicenseProviderProps): ReactElement {
  const { children, language, strings, bridge = exposedBridge() } = props;
  const [{ state, error }, setAnswer] = useState<{ state?: LicenseState; error?: unknown }>({});
  const [view, setView] = useState<DialogView>();
  const text = useMemo(() => chooseText(language ? [language] : navigator.languages, strings), [language, strings]);

  const refresh = useCallback(
    () =>
      bridge.state().then(
        (next) => setAnswer({ state: next }),
        (cause: unknown) => setAnswer({ error: cause }),
      ),
    [bridge],
  );

  // Before the first paint, so that the answer is on its way while the page is drawn.
  useLayoutEffect(() => {
    void refresh();
    return bridge.onState((next) => setAnswer({ state: next }));
  }, [bridge, refresh]);

  const session = useMemo((): LicenseSession => {
    const license = state?.result.valid ? state.result.license : undefined;
    return {
      bridge,
      view,
      error,
      license,
      refresh,
      loading: !state && !error,
      valid: license !== undefined,
      result: state?.result,
      product: state?.product,
      has(feature) {
        if (state) warnOfUnknownFeature(state.product, feature);
        return license?.fields[feature] === true;
      },
      // `onClick={openDialog}` passes an event.
      openDialog: (wanted) =>
        setView(wanted === 'activate' || wanted === 'license' ? wanted : license ? 'license' : 'activate'),
      closeDialog: () => setView(undefined),
    };
  }, [bridge, state, error, view, refresh]);

  return (
    <TextContext.Provider value={text}>
      <SessionContext.Provider value={session}>{children}</SessionContext.Provider>
    </TextContext.Provider>
  );
}

function exposedBridge(): LicensingBridge {
  const { keyseal } = globalThis as { keyseal?: LicensingBridge };
  if (keyseal) return keyseal;
  throw new KeysealError('no-bridge', "window.keyseal is missing. Call exposeLicensing() in this window's preload.");
}
