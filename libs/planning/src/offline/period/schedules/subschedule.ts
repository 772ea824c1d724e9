import type { Caseload, PeriodRoute, Workforce } from '../group.types.js';

/** Some interpreters and patients of a scenario, numbered afresh as a scenario of their own. */
export interface Subschedule {
  workforce: Workforce;
  caseload: Caseload;
  capacity: number[];
  routes: PeriodRoute[];
  duals: Float64Array;
  /** Maps a route of the subschedule back to the indices of the full scenario. */
  restore: (route: PeriodRoute) => PeriodRoute;
}

/** `routes` has one for each interpreter of the part, even an idle one. `unserved` are its other patients. */
export function extractSubschedule(
  { periods, kinds, skills }: Workforce,
  caseload: Caseload,
  duals: Float64Array,
  routes: PeriodRoute[],
  unserved: number[],
): Subschedule {
  const patients = [...routes.flatMap((route) => route.patients), ...unserved].sort((left, right) => left - right);
  const indices = new Int32Array(caseload.size).fill(-1);
  patients.forEach((patient, index) => (indices[patient] = index));
  const localKinds = [...new Set(routes.map(({ kind }) => kind))];
  const localSkills = [...new Set(localKinds.map((kind) => kinds[kind].skill))];
  return {
    workforce: {
      periods,
      kinds: localKinds.map((kind) => ({ ...kinds[kind], skill: localSkills.indexOf(kinds[kind].skill) })),
      skills: localSkills.map((skill) => ({
        nextStart: skills[skill].nextStart,
        kinds: [...localKinds.keys()].filter((index) => kinds[localKinds[index]].skill === skill),
      })),
    },
    caseload: {
      size: patients.length,
      arrival: Int32Array.from(patients, (patient) => caseload.arrival[patient]),
      length: Int32Array.from(patients, (patient) => caseload.length[patient]),
      unserved: Float64Array.from(patients, (patient) => caseload.unserved[patient]),
      waitCost: Float64Array.from(patients, (patient) => caseload.waitCost[patient]),
      eligible: localSkills.map((skill) =>
        caseload.eligible[skill].map((patient) => indices[patient]).filter((index) => index >= 0),
      ),
    },
    capacity: localKinds.map((kind) => routes.filter((route) => route.kind === kind).length),
    routes: routes
      .filter((route) => route.patients.length > 0)
      .map((route) => ({
        kind: localKinds.indexOf(route.kind),
        patients: route.patients.map((patient) => indices[patient]),
      })),
    duals: Float64Array.from(patients, (patient) => duals[patient]),
    restore: (route) => ({ kind: localKinds[route.kind], patients: route.patients.map((index) => patients[index]) }),
  };
}
