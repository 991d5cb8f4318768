// A license carries a feature's main secret under the feature's name. Apps that know no others pass over those.
const MARK = '#';

export function otherSecretName(feature: string, fingerprint: string): string {
  return feature + MARK + fingerprint;
}

export function featureOfSecret(name: string): string {
  return name.split(MARK)[0] ?? name;
}
