import { pluralize } from '#format';
import { getLanguageName } from '#languages';
import { sum } from '#statistics';
import { findHire, NOBODY, type DemandClass, type PlanningProblem, type StaffingDecision } from '../problem/index.js';
import type { SimulationRun } from './outcome-summary.js';
import type { Outcome, PlanWarning, TargetResult } from './plan.types.js';
import { formatFrequency, formatList, formatServiceLevel } from './plan-wording.js';

const MIN_SERVED_SHARE = 0.9;

/** The patients of one demand class for whom nobody is on duty. */
interface CoverageGap {
  demandClass: DemandClass;
  patients: number;
  /** Somebody could have been hired. */
  isRostered: boolean;
}

/** Returns the warnings about a decision, critical ones first. `isSampled` says whether the forecast counts as demand. */
export function findWarnings(
  problem: PlanningProblem,
  decision: StaffingDecision,
  { run, outcome, targets }: { run: SimulationRun; outcome: Outcome; targets: TargetResult[] },
  isSampled: boolean,
): PlanWarning[] {
  const gaps = findGaps(problem, decision, run, isSampled);
  const remote = gaps.filter(({ demandClass }) => demandClass.vendor !== null);
  const hasRemoteToo = ({ demandClass }: CoverageGap) =>
    remote.some((gap) => gap.demandClass.language === demandClass.language);
  const warnings = [
    ...gaps.filter((gap) => !remote.includes(gap)).map((gap) => createNoInterpreterWarning(gap, hasRemoteToo(gap))),
    ...createRemoteOnlyWarnings(remote),
  ];
  problem.wholeDayVisits.forEach(({ id, demandClass }, index) => {
    if (run.wholeDay[index] !== NOBODY) return;
    const { language, vendor } = problem.demandClasses[demandClass];
    const message = `Inpatient ${id} needs an interpreter all day, and none is free for ${getLanguageName(language)}.`;
    warnings.push({ severity: vendor ? 'warning' : 'critical', code: 'inpatient-uncovered', language, message });
  });
  for (const [language, { served }] of Object.entries(outcome.byLanguage)) {
    const isReported = warnings.some((warning) => warning.code !== 'remote-only' && warning.language === language);
    if (served >= MIN_SERVED_SHARE || isReported) continue;
    const message = `Only ${formatServiceLevel(served)} of ${getLanguageName(language)} patients are expected to get an interpreter.`;
    warnings.push({ severity: 'warning', code: 'understaffed', language, message });
  }
  for (const target of targets.filter(({ met }) => !met)) {
    const message = `${formatServiceLevel(target.achieved)} of ${target.class} visits are expected to start within ${target.withinMinutes} minutes; the target is ${formatServiceLevel(target.share)}.`;
    warnings.push({ severity: 'warning', code: 'target-missed', message });
  }
  return warnings.sort((left, right) => Number(left.severity === 'warning') - Number(right.severity === 'warning'));
}

function findGaps(
  problem: PlanningProblem,
  decision: StaffingDecision,
  run: SimulationRun,
  isSampled: boolean,
): CoverageGap[] {
  const demand = problem.demandClasses.map(() => 0);
  for (const { demandClass } of problem.bookings) demand[demandClass]++;
  if (isSampled) for (const { demandClass, rates } of problem.streams) demand[demandClass] += sum(rates);
  else
    for (const { demandClass, booking } of run.scenarios.flat())
      demand[demandClass] += booking < 0 ? 1 / run.scenarios.length : 0;

  const isFree = (index: number) => !run.wholeDay.includes(index);
  const hasHours = problem.candidates.map(({ shift }) => shift.windows.length > 0);
  const isOnDuty = problem.candidates.map(
    (candidate, index) =>
      isFree(index) &&
      (candidate.shift.onCall || (hasHours[index] && (!candidate.isPartTime || findHire(decision, candidate)))),
  );
  const gaps = new Map<string, CoverageGap>();
  problem.demandClasses.forEach((demandClass, index) => {
    const isRemoteByRequest = demandClass.remoteOnly && demandClass.vendor !== null;
    if (demand[index] === 0 || isRemoteByRequest || demandClass.eligible.some((interpreter) => isOnDuty[interpreter]))
      return;
    const key = JSON.stringify([
      demandClass.language,
      demandClass.requirement,
      demandClass.vendor === null,
      demandClass.remoteOnly,
    ]);
    const isRostered = demandClass.eligible.some((interpreter) => hasHours[interpreter] && isFree(interpreter));
    gaps.set(key, { demandClass, patients: (gaps.get(key)?.patients ?? 0) + demand[index], isRostered });
  });
  return [...gaps.values()];
}

/** `hasRemoteToo` says that other patients of the language get phone or video, so these must be told from them. */
function createNoInterpreterWarning(
  { demandClass, patients, isRostered }: CoverageGap,
  hasRemoteToo: boolean,
): PlanWarning {
  const { language, requirement, remoteOnly } = demandClass;
  const who = `${getLanguageName(language)} interpreter${requirement && ` (${requirement})`}`;
  const lack = remoteOnly
    ? `No vendor offers ${getLanguageName(language)} for a video visit`
    : `No ${who} is ${isRostered ? 'booked' : 'available'}`;
  const count = Number(patients.toFixed(1));
  const which = hasRemoteToo && !remoteOnly ? ' who cannot have phone or video' : '';
  const message =
    patients < 0.5
      ? `${lack}. A patient who needs one comes ${formatFrequency(patients)}, and phone or video cannot be used.`
      : `${lack}, with ${pluralize(count, 'patient')} expected${which}. Add an interpreter or a vendor, or nobody will serve them.`;
  // Leaving out a rostered interpreter for a patient who will most likely not come is a choice, not an emergency.
  return { severity: isRostered && patients < 0.5 ? 'warning' : 'critical', code: 'no-interpreter', language, message };
}

/** One line for all that only phone or video serves, the most frequent first. */
function createRemoteOnlyWarnings(gaps: CoverageGap[]): PlanWarning[] {
  if (gaps.length === 0) return [];
  const demandClasses = gaps
    .toSorted((left, right) => right.patients - left.patients)
    .map(({ demandClass }) => demandClass);
  const names = demandClasses.map(
    ({ language, requirement }) => `${getLanguageName(language)}${requirement && ` (${requirement})`}`,
  );
  const languages = [...new Set(demandClasses.map(({ language }) => language))];
  const patients = sum(gaps.map((gap) => gap.patients));
  const count = Math.round(patients);
  const amount = patients < 0.5 ? `a patient ${formatFrequency(patients)}` : `about ${pluralize(count, 'patient')}`;
  const message = `Only phone or video is planned for ${formatList(names)} (${amount}).`;
  return [
    {
      severity: 'warning',
      code: 'remote-only',
      ...(languages.length === 1 && { language: languages[0] }),
      languages,
      message,
    },
  ];
}
