import type { Offer, OfferName, PaymentProvider } from '@keyseal/desk';
import { productName } from '@keyseal/licensing/model';
import { TextField } from '@keyseal/react';
import { Checkbox } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { productOf, useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { Select, wholeNumber } from '../parts/inputs.js';
import { PROVIDER_NAMES } from './providers.js';

const ID_HINTS = {
  stripe: "A price's id (price_…), or a payment link's (plink_…).",
  paddle: "A price's id (pri_…).",
};

interface OfferDialogProps {
  name?: OfferName;
  existing?: Offer;
  onClose: () => void;
}

export function OfferDialog({ name, existing, onClose }: OfferDialogProps): ReactElement {
  const desk = useDesk();
  const [provider, setProvider] = useState(name?.provider ?? 'stripe');
  const [id, setId] = useState(name?.id ?? '');
  const [product, setProduct] = useState((existing ? existing.product : desk.product?.appName) ?? '');
  const [edition, setEdition] = useState(existing?.edition ?? '');
  const [seats, setSeats] = useState(String(existing?.seats ?? 1));
  const [days, setDays] = useState(String(existing?.days ?? ''));
  const [graceDays, setGraceDays] = useState(String(existing?.graceDays ?? 7));
  const [test, setTest] = useState(existing?.test ?? false);
  const editions = Object.keys(productOf(desk, product)?.editions ?? {});

  async function save(): Promise<void> {
    if (editions.length > 0 && edition === '' && !existing) {
      throw new Error('Choose an edition. Without one, buyers would get only the default features.');
    }
    const terms = {
      edition: edition || undefined,
      seats: wholeNumber(seats),
      days: days.trim() ? wholeNumber(days) : undefined,
      graceDays: wholeNumber(graceDays),
    };
    await (product ? api.setOffer({ provider, id, product, test, ...terms }) : api.ignoreOffer({ provider, id }));
    await desk.refresh();
  }

  return (
    <FormDialog title={name ? 'Set offer' : 'New offer'} submitLabel="Save" onSubmit={save} onClose={onClose}>
      {name ? (
        <p className="ks-text wrap">
          What does {name.id} at {PROVIDER_NAMES[provider]} sell? Orders that were sold before do not change.
        </p>
      ) : (
        <>
          <Select
            label="Provider"
            options={Object.entries(PROVIDER_NAMES)}
            value={provider}
            onChange={(chosen) => setProvider(chosen as PaymentProvider)}
          />
          <TextField required label="Price" hint={ID_HINTS[provider]} value={id} onChange={setId} />
        </>
      )}
      <Select
        label="Product"
        options={[
          ...desk.products.map((one) => [one.appName, productName(one)] as const),
          ['', 'No license: ignore it'],
        ]}
        value={product}
        onChange={(chosen) => {
          setProduct(chosen);
          setEdition('');
        }}
      />
      {editions.length > 0 && (
        <Select
          label="Edition"
          options={[['', existing ? 'None' : 'Choose…'], ...editions.map((one) => [one, one] as const)]}
          value={edition}
          onChange={setEdition}
        />
      )}
      {product && (
        <>
          <TextField
            required
            label="Seats"
            hint="For each unit bought."
            inputMode="numeric"
            value={seats}
            onChange={setSeats}
          />
          <div className="two-columns">
            <TextField
              label="Days"
              hint="For a single purchase, from its first activation. Empty is the edition's term, or for ever."
              inputMode="numeric"
              value={days}
              onChange={setDays}
            />
            <TextField
              required
              label="Grace days"
              hint="For a subscription, after its paid period."
              inputMode="numeric"
              value={graceDays}
              onChange={setGraceDays}
            />
          </div>
          <Checkbox label="Take test payments too, which get real licenses" checked={test} onChange={setTest} />
        </>
      )}
    </FormDialog>
  );
}
