// A process that delivers the outbox when the test says so.
import { openDesk } from '@keyseal/desk';

process.once('message', async (options) => {
  const desk = await openDesk(options);
  const report = await desk.mail.deliver();
  await desk.close();
  process.send(report, () => process.disconnect());
});
process.send('ready');
