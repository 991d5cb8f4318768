import { GOODS } from './provider.mjs';

const STYLE = `:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; background: Canvas }
body { max-width: 42rem; margin: 2rem auto; padding: 0 1rem }
input, button { font: inherit; padding: 0.3rem 0.8rem; margin: 0.2rem 0; color: CanvasText; background: Canvas }
input, button, article { border: 1px solid gray; border-radius: 6px }
button { cursor: pointer; font-weight: 600 }
article { padding: 0 1rem; margin: 1rem 0 }
pre { white-space: pre-wrap; overflow-wrap: anywhere; font: inherit }`;

const escaped = (text) => String(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function saleItem({ id, kind, email, payments, paidUntil }) {
  const paid = paidUntil ? `paid until ${new Date(paidUntil * 1000).toISOString().slice(0, 10)}` : 'paid';
  const renew = kind === 'subscription' ? `<button name="renew" value="${id}">Pay another month</button>` : '';
  const refund = payments.length > 0 ? `<button name="refund" value="${id}">Refund</button>` : '';
  return `<li><form method="post">${GOODS[kind].title}, for ${escaped(email)}: ${refund ? paid : 'refunded'}.
    ${renew} ${refund}</form></li>`;
}

function mailItem({ to, subject, text }) {
  return `<article><h3>${escaped(subject)}</h3><p>To ${escaped(to[0].address)}</p><pre>${escaped(text)}</pre></article>`;
}

export function shopPage({ sales, mails, portal, problem }) {
  const buttons = Object.entries(GOODS).map(
    ([kind, { title }]) => `<button name="buy" value="${kind}">${title}</button>`,
  );
  const sold = `<h2>Your purchases</h2><ul>${sales.map(saleItem).join('')}</ul>
    <p>Table Workbench hears of a renewal or a refund by itself within a day, or at once with "Check for a renewal".
    The <a href="${portal}">portal</a> lists the key's computers.</p>`;
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
    <title>Pretend shop</title><link rel="icon" href="data:,"><style>${STYLE}</style><main>
    <h1>Buy Table Workbench</h1>
    <p>This shop is pretend: no money moves, and no mail leaves this computer.</p>
    ${problem ? `<p role="alert"><b>${escaped(problem)}</b></p>` : ''}
    <form method="post"><label>Your address <input required type="email" name="email" value="ada@example.com"></label>
    <p>Pay for: ${buttons.join(' ')}</p></form>
    ${sales.length > 0 ? sold : ''}
    <h2>Your mail</h2>${mails.map(mailItem).join('') || '<p>Your product key will arrive here.</p>'}
    </main></html>`;
}
