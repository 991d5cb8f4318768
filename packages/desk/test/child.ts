// A vendor's process, bundled as an app would bundle it. It starts its work when the test says so.
import { openDesk } from '@keyseal/desk';
import { openKey } from '@keyseal/licensing/issuing';

process.once('message', async ({ options, keyPem, orders = [], batch }) => {
  const desk = await openDesk(options);
  const key = await openKey(keyPem);
  const signing = { key: async () => key };
  const outcomes = [];
  if (batch)
    outcomes.push(await desk.batch.run(batch, { ...signing, onProgress: (progress) => process.send(progress) }));
  for (const order of orders) {
    outcomes.push(
      await desk.issuing.issue(order, signing).then(
        () => 'issued',
        (error) => error.code,
      ),
    );
  }
  await desk.close();
  process.send({ outcomes }, () => process.disconnect());
});
process.send({ ready: true });
