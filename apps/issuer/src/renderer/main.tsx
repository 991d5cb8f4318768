import { Page } from '@keyseal/react';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.js';
import './styles/layout.css';
import './styles/parts.css';
import './styles/ledger.css';
import './styles/mail.css';

createRoot(document.getElementById('root')!).render(
  <Page>
    <App />
  </Page>,
);
