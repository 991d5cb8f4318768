import type { ApiToken } from '@keyseal/desk';
import { Badge, Button, CopyButton, Dialog, TextField } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import type { OpenDialog } from '../parts/hooks.js';
import { Card, Table } from '../parts/layout.js';
import { dayOf } from '../words.js';

export function ApiTokens({ tokens, open }: { tokens: ApiToken[]; open: OpenDialog }): ReactElement {
  const { refresh } = useDesk();
  const create = (): void => open((close) => <NewTokenDialog onClose={close} />);
  const revoke = ({ id, name }: ApiToken): void =>
    open((close) => (
      <FormDialog
        danger
        title={`Revoke ${name}?`}
        submitLabel="Revoke"
        onSubmit={() => api.revokeApiToken(id).then(refresh)}
        onClose={close}
      >
        <p className="ks-text">The server refuses this token from now on, for good. Its orders stay.</p>
      </FormDialog>
    ));
  return (
    <Card
      title="API tokens"
      lead="With a token, any other shop creates orders through PUT /v1/orders/NAME."
      actions={<Button onClick={create}>New token…</Button>}
    >
      {tokens.length > 0 && (
        <Table label="API tokens" columns={['Name', 'Ends in', 'Created', 'Last used', '']}>
          {tokens.map((token) => (
            <tr key={token.id}>
              <th scope="row">{token.name}</th>
              <td>…{token.ending}</td>
              <td className="nowrap">{dayOf(token.createdAt)}</td>
              <td className="nowrap">{token.lastUsedAt ? dayOf(token.lastUsedAt) : 'Never'}</td>
              <td className="row-actions">
                {token.revokedAt ? (
                  <Badge tone="danger">Revoked</Badge>
                ) : (
                  <Button variant="quiet" onClick={() => revoke(token)}>
                    Revoke…
                  </Button>
                )}
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}

function NewTokenDialog({ onClose }: { onClose: () => void }): ReactElement {
  const { refresh } = useDesk();
  const [name, setName] = useState('');
  const [token, setToken] = useState<string>();

  async function create(): Promise<false> {
    setToken(await api.createApiToken(name));
    await refresh();
    return false;
  }

  if (token === undefined) {
    return (
      <FormDialog title="New API token" submitLabel="Create" onSubmit={create} onClose={onClose}>
        <TextField required label="Name" hint="The shop that will use it." value={name} onChange={setName} />
      </FormDialog>
    );
  }
  const actions = (
    <>
      <CopyButton variant="primary" onCopy={() => api.copy(token)}>
        Copy token
      </CopyButton>
      <Button onClick={onClose}>Done</Button>
    </>
  );
  return (
    <Dialog title="Copy the token now" className="dialog-medium" actions={actions} onClose={onClose}>
      <p className="ks-text">It cannot be shown again. Whoever has it can create orders and read their product keys.</p>
      <code className="wrap">{token}</code>
    </Dialog>
  );
}
