import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { startSmtp } from './support/smtp.js';

test("the tests' mail server drops a mail whose sender is killed halfway, and takes the next", async () => {
  const smtp = await startSmtp();
  onTestFinished(smtp.stop);
  async function begin(subject) {
    const socket = connect(smtp.port, '127.0.0.1');
    for (const line of ['HELO test', 'MAIL FROM:<a@example.com>', 'RCPT TO:<b@example.com>', 'DATA']) {
      await once(socket, 'data');
      socket.write(`${line}\r\n`);
    }
    await once(socket, 'data');
    socket.write(`Subject: ${subject}\r\n\r\nText\r\n`);
    return socket;
  }

  await once((await begin('Cut off')).end().resume(), 'close');
  (await begin('Whole')).end('.\r\n').resume();
  expect(await smtp.received()).toMatchObject([{ subject: 'Whole' }]);
});
