import type { Agency, Interpreter, Site } from '#reference';
import type { SyntheticHospital, SyntheticVisit } from '#synthetic';

export interface DemoDepartment {
  hospital: SyntheticHospital;
  site: Site;
  roster: Interpreter[];
  agencies: Agency[];
}

/** Parses the patient's location from PV1-3, and adds `visitType`. */
export function getSyntheticLocation({ location, visitType }: SyntheticVisit) {
  const [unit, room, , facility] = location.split('^');
  return { unit, room, facility, visitType, location: [unit, room, facility].filter(Boolean).join(' ') };
}
