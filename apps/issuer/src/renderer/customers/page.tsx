import { TextField } from '@keyseal/react';
import { Activity, useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useLoaded, useSettled } from '../parts/hooks.js';
import { Empty, Screen, Table } from '../parts/layout.js';
import { CustomerLink } from '../parts/links.js';
import { Pager, usePager } from '../parts/pager.js';
import { numeral } from '../words.js';
import { CustomerPage } from './customer-page.js';
import { labelOf } from './words.js';

/** One customer, or the list, which keeps its search meanwhile. */
export function CustomersPage(): ReactElement {
  const { shownCustomer } = useDesk();
  return (
    <>
      {shownCustomer !== undefined && <CustomerPage key={shownCustomer} who={shownCustomer} />}
      <Activity mode={shownCustomer === undefined ? 'visible' : 'hidden'}>
        <CustomerList />
      </Activity>
    </>
  );
}

function CustomerList(): ReactElement {
  const [typed, setTyped] = useState('');
  const search = useSettled(typed);
  const pager = usePager<string>(search);
  const { after } = pager;
  const { value: list, failure } = useLoaded(
    useCallback(async () => ({ search, ...(await api.listCustomers({ search, after })) }), [search, after]),
  );
  return (
    <Screen title="Customers" lead="Everyone whom an order or a license names, in the order of their addresses.">
      <div role="search">
        <TextField
          type="search"
          hideLabel
          label="Find a customer"
          placeholder="Name, email, order or UID"
          maxLength={500}
          value={typed}
          onChange={setTyped}
        />
      </div>
      {failure}
      {list?.customers.length === 0 &&
        (list.search ? (
          <Empty title="No customer matches" lead="Try fewer words, or a part of the name." />
        ) : (
          <Empty
            title="No customers yet"
            lead="Give an order or a license a name or an email address, and its customer appears here."
          />
        ))}
      {list && list.customers.length > 0 && (
        <div className="ks-card">
          <Table label="Customers" columns={['Customer', 'Email', 'Orders', 'Licenses']}>
            {list.customers.map((customer) => (
              <tr key={customer.key}>
                <th scope="row">
                  <CustomerLink customerKey={customer.key}>{labelOf(customer)}</CustomerLink>
                </th>
                <td>{customer.email || <span className="ks-muted">None</span>}</td>
                <td className="nowrap">{numeral(customer.orderCount)}</td>
                <td className="nowrap">{numeral(customer.licenseCount)}</td>
              </tr>
            ))}
          </Table>
        </div>
      )}
      <Pager pager={pager} next={list?.search === search ? list.next : undefined} labels={['Previous', 'Next']} />
    </Screen>
  );
}
