import type { OrderRecord } from '@keyseal/desk';
import { findProductKey } from '@keyseal/licensing/model';
import { TextField } from '@keyseal/react';
import { useCallback, useEffect, useEffectEvent, useId, useState } from 'react';
import type { KeyboardEvent, ReactElement } from 'react';
import type { ResultOf } from '../../api.js';
import { api } from '../bridge.js';
import { aboutOrder, hasExpired, termOf } from '../orders/words.js';
import { useLoaded, useSettled } from '../parts/hooks.js';

export type OrderLookup = Partial<ResultOf<'findOrder'>>;

export async function lookUpOrder(product: string, typed: string): Promise<OrderLookup> {
  return typed.trim() ? api.findOrder({ product, order: typed }) : {};
}

/** What the ledger knows of the typed name. `isCurrent` is false while that still answers an earlier text. */
export function useOrderLookup(product: string, typed: string): OrderLookup & { isCurrent: boolean } {
  const asked = useSettled(typed, 120);
  const { value } = useLoaded(
    useCallback(async () => ({ asked, ...(await lookUpOrder(product, asked)) }), [product, asked]),
  );
  return { ...value, isCurrent: value?.asked === typed };
}

interface OrderBoxProps {
  value: string;
  onChange: (value: string) => void;
  lookup: ReturnType<typeof useOrderLookup>;
}

/** A box that suggests orders by number or customer. The arrow keys and Enter choose one. */
export function OrderBox({ value, onChange, lookup }: OrderBoxProps): ReactElement {
  const id = useId();
  const [isTyping, setTyping] = useState(false);
  const [activeId, setActive] = useState<string>();
  const order = lookup.isCurrent ? lookup.order : undefined;
  const { suggestions = [] } = lookup;
  // Once the text is an order's own number, its neighbours would only be in the way of the next click.
  const isOpen = isTyping && suggestions.length > 0 && (!order || activeId !== undefined);
  const active = isOpen ? suggestions.findIndex((other) => other.id === activeId) : -1;

  // A product key finds its order, and must not become the name of another.
  const ofKey = lookup.isCurrent && !order && findProductKey(value) ? suggestions[0] : undefined;
  const takeOrderOfKey = useEffectEvent(choose);
  useEffect(() => void (ofKey && takeOrderOfKey(ofKey)), [ofKey]);

  function choose(chosen: OrderRecord): void {
    setTyping(false);
    onChange(chosen.order);
  }
  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      setTyping(true);
      setActive(suggestions.at(active < 0 && step < 0 ? -1 : (active + step) % suggestions.length)?.id);
    } else if (event.key === 'Enter' && suggestions[active]) {
      event.preventDefault();
      choose(suggestions[active]);
    } else if (event.key === 'Escape' || event.key === 'Enter') setTyping(false);
  }

  const hint = order
    ? `${aboutOrder(order)}${hasExpired(order) ? ` · Expired on ${termOf(order)}` : ''}`
    : value.trim() && lookup.isCurrent
      ? 'No order has this number yet.'
      : 'Type its number, customer or product key. The order fills in the rest.';
  return (
    <div className="order-box">
      <TextField
        label="Order"
        role="combobox"
        autoComplete="off"
        maxLength={200}
        aria-autocomplete="list"
        aria-expanded={isOpen}
        aria-controls={isOpen ? id : undefined}
        aria-activedescendant={active < 0 ? undefined : `${id}-${active}`}
        hint={
          <span className="wrap" aria-live="polite">
            {hint}
          </span>
        }
        value={value}
        onKeyDown={onKeyDown}
        onBlur={() => setTyping(false)}
        onChange={(text) => {
          setTyping(true);
          setActive(undefined);
          onChange(text);
        }}
      />
      {isOpen && (
        <ul id={id} role="listbox" aria-label="Matching orders" onMouseDown={(event) => event.preventDefault()}>
          {suggestions.map((suggestion, index) => (
            <li
              key={suggestion.id}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === active}
              onClick={() => choose(suggestion)}
            >
              <strong>{suggestion.order}</strong> <span className="ks-hint">{aboutOrder(suggestion)}</span>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
