import type { DataKeys } from '#database';

export type Pseudonymizer = Pick<DataKeys, 'computeHexPseudonym'>;

/** 128 bits of a keyed hash, in the form that PostgreSQL gives a uuid. */
export function computeUuidDigest(dataKeys: Pseudonymizer, value: string | Uint8Array): string {
  const hex = dataKeys.computeHexPseudonym(value);
  // `join` yields a flat string, where concatenation would yield a V8 rope of nine nodes.
  return [hex.slice(0, 8), hex.slice(8, 12), hex.slice(12, 16), hex.slice(16, 20), hex.slice(20, 32)].join('-');
}

/** Returns the key in `ingest_identifier` of the identifier that `parts` describe. */
export function computeIdentifierKey(dataKeys: Pseudonymizer, siteId: string, ...parts: string[]): string {
  return computeUuidDigest(dataKeys, JSON.stringify([siteId, ...parts]));
}

/** Returns the key of a record number without its assigning authority. */
export function computeRecordNumberKey(dataKeys: Pseudonymizer, siteId: string, recordNumber: string): string {
  return computeIdentifierKey(dataKeys, siteId, 'loose patient', recordNumber);
}
