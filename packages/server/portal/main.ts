// The portal's page. It is plain DOM and plain CSS, so that it stays small and runs on an old phone.
import { element } from './dom.js';
import { orderScreen } from './order.js';
import { startScreen } from './start.js';
import { language, strings } from './text.js';

const main = element('main', { className: 'stack' });

function show(screen: HTMLElement[]): void {
  document.querySelector('dialog')?.close();
  main.replaceChildren(...screen);
  main.querySelector('h1')?.focus();
}

function start(): void {
  show(startScreen((productKey, order) => show(orderScreen(productKey, order, start))));
}

document.documentElement.lang = language;
document.title = strings.title;
document.body.append(main);
start();
// A second scan may land in the same tab.
addEventListener('hashchange', start);
// On a shared computer, Back must not bring the order up again.
addEventListener('pageshow', ({ persisted }) => persisted && start());
