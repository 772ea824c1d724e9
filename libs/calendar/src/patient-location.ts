import { toLocalTime } from '#time';

/** A patient's location and visit details, without identifying data. */
export interface PatientLocation {
  location: string | null;
  place?: string | null;
  unit?: string | null;
  room?: string | null;
  bed?: string | null;
  department?: string | null;
  provider?: string | null;
  visitType?: string | null;
  callBack?: string | null;
  setOffAt?: Date | string | null;
  appointmentAt?: Date | string | null;
}

/** Formats the building, unit, room and bed. */
export function formatPatientLocation({ place, unit, location, room, bed }: PatientLocation): string {
  // Without a `place`, `location` is shown, and a feed's or a unit's already has the room and bed.
  if (!place && unit && location && `${location} `.startsWith(`${[unit, room, bed].filter(Boolean).join(' ')} `))
    return location;
  return [place, (place && unit) || location, room && `room ${room}`, bed && `bed ${bed}`].filter(Boolean).join(', ');
}

/** Returns the remaining non-empty fields with labels. Times are omitted if `zone` is undefined. */
export function listLocationDetails(patientLocation: PatientLocation, zone?: string): [label: string, value: string][] {
  const formatTime = (instant?: Date | string | null) => instant && zone && toLocalTime(new Date(instant), zone);
  const valuesByLabel = {
    'Leave at': formatTime(patientLocation.setOffAt),
    Department: patientLocation.department,
    Provider: patientLocation.provider,
    Visit: patientLocation.visitType,
    Appointment: formatTime(patientLocation.appointmentAt),
    'Call back': patientLocation.callBack,
  };
  return Object.entries(valuesByLabel).filter((entry): entry is [string, string] => Boolean(entry[1]));
}
