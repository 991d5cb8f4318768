import type { Delivery, Desk } from '@keyseal/desk';

const KEPT = 20;

/** A license for the page. It has no text when that would show a feature's secret. */
export type ShownDelivery = Omit<Delivery, 'text'> & { text?: string };

/** The latest licenses, which the page copies and saves by their id. */
export class Outbox {
  private readonly deliveries = new Map<string, Delivery>();

  constructor(private readonly desk: Desk) {
    desk.keyring.onLock(() => {
      for (const [id, delivery] of this.deliveries) if (showsSecret(delivery)) this.deliveries.delete(id);
    });
  }

  add(delivery: Delivery): ShownDelivery {
    this.deliveries.set(delivery.entry.id, delivery);
    for (const id of [...this.deliveries.keys()].slice(0, -KEPT)) this.deliveries.delete(id);
    return { ...delivery, text: showsSecret(delivery) ? undefined : delivery.text };
  }

  /** What is kept here must not outlive an erasure. */
  async forgetCustomer(key: string): Promise<void> {
    for (const id of this.deliveries.keys()) {
      const page = await this.desk.ledger.show(id).catch(() => undefined);
      if (!page || page.customerKey === key) this.deliveries.delete(id);
    }
  }

  async get(id: string): Promise<Delivery> {
    return this.deliveries.get(id) ?? this.desk.issuing.resend(id);
  }
}

function showsSecret({ entry }: Delivery): boolean {
  return entry.secretFeatures.length > 0 && !entry.fromRequest;
}
