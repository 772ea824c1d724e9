import { addDays } from '#time';
import { generateSyntheticDay, type SyntheticHospital } from './patients.js';

/** A history file of the sessions on these dates, both included. */
export function generateSessionLog(
  hospital: SyntheticHospital,
  firstDate: string,
  lastDate: string,
  { includesUnits = false } = {},
): string {
  const lines = [`start,language,class,minutes,booked_minutes${includesUnits ? ',unit,facility' : ''}`];
  for (let date = firstDate; date <= lastDate; date = addDays(date, 1)) {
    const { arrivals, bookings } = generateSyntheticDay(hospital, date);
    const classes = { emergency: arrivals, outpatient: bookings.filter(({ fate }) => fate === 'kept') };
    for (const [name, patients] of Object.entries(classes)) {
      for (const patient of patients) {
        const { start, language, sessionMinutes } = patient;
        const booked = 'bookedMinutes' in patient ? patient.bookedMinutes : '';
        const [unit, , , facility = ''] = patient.location.split('^');
        const cells = [
          start.toISOString(),
          language,
          name,
          sessionMinutes,
          booked,
          ...(includesUnits ? [unit, facility] : []),
        ];
        if (language !== 'en') lines.push(cells.join(','));
      }
    }
  }
  return `${lines.join('\n')}\n`;
}
