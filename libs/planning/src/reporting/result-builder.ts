import { formatMinuteOfDay } from '#time';
import {
  computeCancellationFee,
  findHire,
  NOBODY,
  type PlanningProblem,
  type StaffingDecision,
} from '../problem/index.js';
import type { PlanRequest } from '../search/plan-request.js';
import { summarizeRun, type SimulationRun } from './outcome-summary.js';
import type { EvaluateResult, PlanWarning } from './plan.types.js';
import { findTeamWarnings } from './team-warnings.js';
import { findWarnings } from './warning-finder.js';

interface Findings {
  /** At least one of these two is given. */
  hindsight?: SimulationRun;
  live?: SimulationRun;
  proven: boolean;
  timedOut: boolean;
  withSchedules?: boolean;
}

const TIME_LIMIT: PlanWarning = {
  severity: 'warning',
  code: 'time-limit',
  message: 'Planning reached its time limit, so this is the best plan found by then.',
};

/** A day of the paper's kind has no `blocks` key. */
export function describeDecision(
  { candidates, isOnPeriodGrid }: PlanningProblem,
  decision: StaffingDecision,
): Pick<EvaluateResult, 'hires' | 'blocks'> {
  const blocks = decision
    .filter(({ interpreter }) => candidates[interpreter].blocks)
    .map(({ interpreter, from, to }) => ({
      interpreter: candidates[interpreter].id,
      from: formatMinuteOfDay(from),
      to: formatMinuteOfDay(to),
    }));
  return { hires: decision.map(({ interpreter }) => candidates[interpreter].id), ...(!isOnPeriodGrid && { blocks }) };
}

function listCancellations({ candidates }: PlanningProblem, decision: StaffingDecision) {
  return candidates.flatMap((candidate) => {
    const [booked, hire] = [candidate.blocks?.booked, findHire(decision, candidate)];
    if (!booked || (hire && hire.from <= booked.from && booked.to <= hire.to)) return [];
    return { interpreter: candidate.id, fee: computeCancellationFee(candidate, hire) };
  });
}

/** The objective and schedules are those of hindsight where there is one; the rest prefers the live run. */
export function buildResult(
  { file, problem, seed, listed }: PlanRequest,
  decision: StaffingDecision,
  findings: Findings,
): EvaluateResult {
  const { proven, timedOut, withSchedules } = findings;
  const cancellations = listCancellations(problem, decision);
  const [hindsight, live] = [findings.hindsight, findings.live].map(
    (run) => run && { run, ...summarizeRun(problem, run) },
  );
  const [stated, likely] = [hindsight ?? live, live ?? hindsight];
  if (!stated || !likely) throw new Error('A result needs a hindsight or a live run');
  return {
    date: file.date,
    seed,
    ...describeDecision(problem, decision),
    ...(cancellations.length > 0 && { cancellations }),
    objective: stated.outcome.cost,
    proven,
    timedOut,
    ...(hindsight && { hindsight: hindsight.outcome }),
    ...(live && { live: live.outcome }),
    wholeDay: (withSchedules ? stated : likely).run.wholeDay.map((index, patient) => ({
      patient: problem.wholeDayVisits[patient].id,
      interpreter: index === NOBODY ? null : problem.candidates[index].id,
    })),
    targets: likely.targets,
    warnings: [
      ...findWarnings(problem, decision, likely, !listed),
      ...findTeamWarnings(file, likely.run),
      ...(timedOut ? [TIME_LIMIT] : []),
    ],
    ...(withSchedules && listSessions(stated.run)),
  };
}

function listSessions({ days, scenarios }: SimulationRun): Pick<EvaluateResult, 'schedules' | 'remoteSchedules'> {
  const sessions = days.map(({ visits }, scenario) =>
    visits
      .slice(0, scenarios[scenario].length)
      .flatMap(({ start, ...visit }) => (start === null ? [] : { ...visit, start }))
      .sort((left, right) => left.start - right.start),
  );
  return {
    schedules: sessions.map((visits) =>
      visits.flatMap(({ patient, interpreter, start }) =>
        interpreter === null ? [] : { patient, interpreter, start: formatMinuteOfDay(start) },
      ),
    ),
    remoteSchedules: sessions.map((visits) =>
      visits
        .filter(({ mode }) => mode === 'remote')
        .map(({ patient, start, vendor }) => ({ patient, start: formatMinuteOfDay(start), ...(vendor && { vendor }) })),
    ),
  };
}
