// The page of the ready-made activation window.
import { productName } from '@keyseal/licensing/model';
import { ActivationDialog, LicenseProvider, useLicense, useText } from '@keyseal/react';
import type { LicenseProviderProps } from '@keyseal/react';
import { useEffect } from 'react';
import type { ReactElement } from 'react';
import { createRoot } from 'react-dom/client';

declare const keysealOptions: Pick<LicenseProviderProps, 'language' | 'strings'>;

function WindowPage(): ReactElement {
  const { product } = useLicense();
  const { language } = useText();
  useEffect(() => {
    document.documentElement.lang = language;
    if (product) document.title = productName(product);
  }, [language, product]);
  return <ActivationDialog fill openAtStart="always" onClose={() => window.close()} />;
}

createRoot(document.getElementById('root')!).render(
  <LicenseProvider {...keysealOptions}>
    <WindowPage />
  </LicenseProvider>,
);
