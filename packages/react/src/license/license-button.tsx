import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import type { ButtonProps } from '../controls/button.js';
import { useText } from '../strings/context.js';
import { useSession } from './context.js';
import { useUnchecked } from './unchecked.js';

/** Opens `ActivationDialog`, for a toolbar or an About page. */
export function LicenseButton(props: ButtonProps): ReactElement {
  const { loading, valid, openDialog } = useSession();
  const { strings, language } = useText();
  const needed = !useUnchecked() && !loading && !valid;
  return (
    <Button icon="key" lang={language} data-keyseal="open" onClick={() => openDialog()} {...props}>
      {props.children ?? (needed ? strings.enterLicense : strings.license)}
    </Button>
  );
}
