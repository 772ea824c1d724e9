import { type FeedSettings, type Identifier, createIdentifier, type Identity, isPlaceholder } from '#clinical';
import type { Hl7Value } from '../syntax/hl7-segment.js';
import type { MessageContext } from './message-context.js';

const RECORD_NUMBER_TYPES = ['MR', 'MRN'];
const INTERNAL_TYPES = ['PI', 'PT', 'EPI'];
/** Relatives share these numbers, and registrars fill them with placeholders, so matching on them would join people. */
const SHARED_TYPES = /^(SS|SSN|DL|PPN|AN|VN|MA|MC|MB|SN|SB|GI|GN|JHN|HC|BA|TAX)$/;
const SHARED_AUTHORITIES = /^(US)?SS[AN]$|^urn:oid:2\.16\.840\.1\.113883\.4\.1$/i;

/** Reads a patient identity from CX `values`. Returns null if none of them is unique to a patient. */
export function readPatientIdentity(
  values: readonly Hl7Value[],
  { settings, header }: MessageContext,
): Identity | null {
  const identity: Identity = { identifiers: [], looseIds: [], scheme: 'hl7-bare' };
  for (const value of values) {
    const [number, type, authorities] = [value.getText(), value.getText(5).toUpperCase(), readAuthorities(value)];
    if (number === '' || SHARED_TYPES.test(type) || SHARED_AUTHORITIES.test(authorities[0] ?? '')) continue;
    const role = classifyIdentifier(type, values.length === 1, authorities.includes(header.facility));
    const identifiers = (authorities.length > 0 ? authorities : ['']).map((authority) => {
      // An OID is a namespace by itself. A name may issue several kinds of number.
      const isQualified = authority.startsWith('urn:') || ['', 'MR', 'MRN'].includes(type);
      return createIdentifier(isQualified ? authority : `${authority}/${type}`, number, settings, role);
    });
    if (isPlaceholder(identifiers[0])) {
      (identity.placeholders ??= []).push(...identifiers);
      continue;
    }
    identity.identifiers.push(...identifiers);
    if (role === 'other') continue;
    identity.looseIds.push(number);
    if (authorities.length > 0) identity.scheme = 'hl7';
  }
  return identity.identifiers.length > 0 ? identity : null;
}

/** An untyped identifier is the record number if it is the only one, or if the sending facility issued it. */
function classifyIdentifier(
  type: string,
  isOnlyIdentifier: boolean,
  isFromSendingFacility: boolean,
): Identifier['role'] {
  if (RECORD_NUMBER_TYPES.includes(type)) return undefined;
  if (type !== '' && !INTERNAL_TYPES.includes(type)) return 'other';
  return isOnlyIdentifier || (isFromSendingFacility && type === '') ? undefined : 'untyped';
}

/** A visit or account number. One with no authority belongs to the sending facility. */
export function readEncounterNumber(
  value: Hl7Value | undefined,
  facility: string,
  settings: FeedSettings,
): Identifier[] {
  const number = value?.getText() ?? '';
  if (!value || isPlaceholder({ system: '', value: number })) return [];
  const authorities = readAuthorities(value);
  return (authorities.length > 0 ? authorities : [facility]).map((name) => createIdentifier(name, number, settings));
}

/** An authority has a local name, a universal one, or both. An OID is written as FHIR writes it. */
function readAuthorities(value: Hl7Value): string[] {
  const universal = value.getText(4, 2);
  return [value.getText(4), /^\d+(\.\d+)+$/.test(universal) ? `urn:oid:${universal}` : universal].filter(Boolean);
}
