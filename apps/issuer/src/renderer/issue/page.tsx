import { useEffect, useEffectEvent, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import { productOf, useDesk } from '../desk.js';
import { CurrentProduct } from '../parts/inputs.js';
import { Screen } from '../parts/layout.js';
import { useOwnProduct } from '../parts/use-own-product.js';
import { focusFirstBox, ProductForm } from './form.js';
import { carriedOver, emptyForm, forNextCustomer } from './form-state.js';
import type { FormState } from './form-state.js';
import './issue.css';
import { NeedsKey, NeedsProduct } from './needs.js';
import { DiscardQuestion, useQuestion } from './questions.js';

/** Each product has a form of its own, and one that is half filled stays on its product. */
export function IssuePage(): ReactElement {
  const desk = useDesk();
  const [forms, setForms] = useState<ReadonlyMap<string, FormState>>(new Map());
  const { product, chooseProduct } = useOwnProduct((appName) => forms.get(appName)?.holdsWork ?? false);
  const [question, ask] = useQuestion();
  const area = useRef<HTMLDivElement>(null);
  const form = product && (forms.get(product.appName) ?? emptyForm(product));

  function update(change: (current: FormState) => FormState, of = product): void {
    if (of) setForms((all) => new Map(all).set(of.appName, change(all.get(of.appName) ?? emptyForm(of))));
  }

  const startNew = useEffectEvent(async () => {
    if (!product || (form?.holdsWork && !(await ask<true>((answer) => <DiscardQuestion answer={answer} />)))) return;
    update((current) =>
      current.result ? forNextCustomer(product, current) : { ...emptyForm(product), last: current.last },
    );
    focusFirstBox(area.current);
  });
  const answered = useRef(0);
  const { licenseStarts = 0 } = desk;
  useEffect(() => {
    if (answered.current !== licenseStarts) void startNew();
    answered.current = licenseStarts;
  }, [licenseStarts]);

  if (!product || !form) return <NeedsProduct title="Issue a license" />;

  function switchTo(appName: string): void {
    const next = productOf(desk, appName);
    if (next && form?.holdsWork && !forms.get(appName)?.holdsWork) update(() => carriedOver(next, form), next);
    chooseProduct(appName);
  }
  return (
    <Screen title="Issue a license" actions={<CurrentProduct own={{ product, chooseProduct: switchTo }} />}>
      <NeedsKey product={product} />
      <div ref={area}>
        <ProductForm key={product.appName} {...{ product, form, update, ask, area }} />
      </div>
      {question}
    </Screen>
  );
}
