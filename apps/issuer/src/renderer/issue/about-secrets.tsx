import type { ReactElement } from 'react';

export function AboutSecrets(): ReactElement {
  return (
    <details className="more">
      <summary className="ks-focusable">How feature secrets travel</summary>
      <p className="ks-hint">
        From an activation request, a secret is sealed to that device's key, and opens nowhere else.
      </p>
      <p className="ks-hint">
        A UID-only or volume license has no device key. It gets no secret, or one that anyone with the license can read.
        Its other features work either way.
      </p>
      <p className="ks-hint">
        If a customer loses the device key, as with a reinstall, only the sealed feature stops. Ask for a new request,
        and transfer the license to it.
      </p>
    </details>
  );
}
