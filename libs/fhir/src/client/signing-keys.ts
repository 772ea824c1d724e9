import { createPrivateKey, createPublicKey, type webcrypto, type KeyObject } from 'node:crypto';
import type { SmartSettings } from '../fhir-source.schema.js';
import { FhirError } from './fhir-error.js';
import { readSecret, type SecretStore } from './secret.reader.js';

export type PublicJwk = webcrypto.JsonWebKey & { kid: string; alg: string; use: 'sig' };

/** Returns the client's public keys, as the members of its JWK Set. */
export function listPublicJwks(smart: SmartSettings, secrets: SecretStore): PublicJwk[] {
  return [{ keyId: smart.keyId, keyVariable: smart.privateKeyVariable }, ...(smart.otherKeys ?? [])].map(
    ({ keyId, keyVariable }) => toPublicJwk(readSecret(keyVariable, secrets), keyId),
  );
}

/** Accepts a public or a private key, so a machine that only publishes it need not hold the private key. */
export function toPublicJwk(text: string, keyId: string): PublicJwk {
  const key = parseKey(createPublicKey, text, `The key ${keyId} is not an unencrypted PEM or JWK key`);
  return { alg: getSigningAlgorithm(key), ...key.export({ format: 'jwk' }), kid: keyId, use: 'sig' };
}

export function parsePrivateKey(text: string): KeyObject {
  return parseKey(createPrivateKey, text, 'The private key is not an unencrypted PEM or JWK private key');
}

export function getSigningAlgorithm({ asymmetricKeyType, asymmetricKeyDetails }: KeyObject): string {
  if (asymmetricKeyType === 'rsa' && (asymmetricKeyDetails?.modulusLength ?? 0) >= 2048) return 'RS384';
  if (asymmetricKeyDetails?.namedCurve === 'secp384r1') return 'ES384';
  throw new FhirError('The private key must be RSA of at least 2048 bits (RS384) or on curve P-384 (ES384)');
}

function parseKey(
  create: typeof createPrivateKey | typeof createPublicKey,
  text: string,
  errorMessage: string,
): KeyObject {
  try {
    if (text.startsWith('{')) return create({ key: JSON.parse(text) as webcrypto.JsonWebKey, format: 'jwk' });
    // Environment files often hold a PEM on one line.
    return create(text.replaceAll('\\n', '\n'));
  } catch {
    throw new FhirError(errorMessage);
  }
}
