import {
  redactDetails,
  type EncounterFacts,
  isVirtual,
  buildLocation,
  mentionsInterpreter,
  type PersonalData,
  type EncounterDetails,
} from '#clinical';
import type { Hl7Segment, Hl7Value } from '../syntax/hl7-segment.js';
import { readNotes } from './language.reader.js';
import type { MessageContext } from './message-context.js';

type LocationAndDetails = Pick<EncounterFacts, 'location' | 'place' | 'details' | 'virtual' | 'mentionsInterpreter'>;

/** Reads an encounter's location and details. PV1 supplies whatever `overrides` omits. */
export function readLocationAndDetails(
  reading: MessageContext,
  overrides: EncounterDetails = {},
  locationValues: Hl7Value[] = [],
): LocationAndDetails {
  const pv1 = reading.message.findSegment('PV1');
  const details = redactDetails(
    {
      department: overrides.department || readCodedLabel(pv1, 10),
      provider: overrides.provider || readPersonName(pv1, 7),
      visitType: overrides.visitType,
      callBack: overrides.callBack,
    },
    () => collectPersonalData(reading),
  );
  const { location, place } = readLocation(reading, pv1 ? [...locationValues, pv1.getValue(3)] : locationValues);
  const hasTypeAndLocation = !!details?.visitType && !!location;
  return {
    location,
    place,
    details,
    virtual:
      isVirtual([pv1?.getText(2), pv1?.getText(2, 2), overrides.visitType, place?.unit]) ??
      (hasTypeAndLocation ? false : undefined),
    mentionsInterpreter: (reading.message.findSegment('NTE') && mentionsInterpreter(readNotes(reading))) || undefined,
  };
}

/** A coded value's text, else its code. */
export function readCodedLabel(segment: Hl7Segment | undefined, field: number): string {
  return segment ? segment.getText(field, 2) || segment.getText(field) : '';
}

/** Reads the given and family name of an XCN value, without its id. */
export function readPersonName(segment: Hl7Segment | undefined, field: number): string {
  if (!segment || segment.getRaw(field) === '') return '';
  return [3, 2]
    .map((component) => segment.getText(field, component))
    .filter(Boolean)
    .join(' ');
}

export function readPhoneNumber(segment: Hl7Segment | undefined, field: number): string {
  return segment?.getValues(field).map(formatPhoneNumber).find(Boolean) ?? '';
}

function formatPhoneNumber(value: Hl7Value): string {
  const number =
    value.getText(1) ||
    value.getText(12) ||
    [6, 7]
      .map((part) => value.getText(part))
      .filter(Boolean)
      .join('-');
  const extension = value.getText(8) && `x${value.getText(8)}`;
  return /\d/.test(number + extension) ? [number, extension].filter(Boolean).join(' ') : '';
}

/** Reads the first PL value that names a unit. Values with the same unit, or none, supply its building and facility. */
function readLocation(reading: MessageContext, values: Hl7Value[]): Pick<EncounterFacts, 'location' | 'place'> {
  const locations = values.map((value) => ({
    unit: value.getText(1),
    room: value.getText(2),
    bed: value.getText(3),
    facility: value.getText(4) || value.getText(4, 2),
    building: value.getText(7),
    description:
      value.getText(9) && redactDetails({ text: value.getText(9) }, () => collectPersonalData(reading))?.text,
  }));
  const chosen = locations.find(({ unit, room, description }) => unit || room || description) ?? locations.at(0);
  const sameUnit = [chosen, ...locations.filter(({ unit }) => unit === '' || unit === chosen?.unit)];
  const [facility, building] = (['facility', 'building'] as const).map(
    (part) => sameUnit.find((candidate) => candidate?.[part])?.[part],
  );
  const found = buildLocation(Object.assign(chosen ?? {}, { facility, building }));
  return !found.location && values.some((value) => value.isErased()) ? { location: null, place: null } : found;
}

function collectPersonalData({ message }: MessageContext): PersonalData {
  const collectValues = (name: string, ...fields: number[]) => {
    const values: Hl7Value[] = [];
    for (const segment of message.findSegments(name))
      for (const field of fields) values.push(...segment.getValues(field));
    return values;
  };
  return {
    names: collectValues('PID', 5).map((name) => [name.getText(1), name.getText(2)]),
    numbers: collectValues('PID', 2, 3, 4, 18, 19).map((number) => number.getText()),
    phones: [...collectValues('PID', 13, 14), ...collectValues('NK1', 5, 6)].map(
      (phone) => formatPhoneNumber(phone).split(' x')[0],
    ),
  };
}
