import { ActivationDialog, LicenseProvider } from '@keyseal/react';
import { createRoot } from 'react-dom/client';
import { App } from './app.js';
import { LICENSING_STRINGS } from './words.js';
import './workbench.css';

createRoot(document.getElementById('root')!).render(
  <LicenseProvider strings={LICENSING_STRINGS}>
    <App />
    <ActivationDialog />
  </LicenseProvider>,
);
