import { computeMean } from '#statistics';
import { getPartialDeadline, type SolveContext } from '../offline/index.js';
import type { PeriodSolution, Pins } from '../offline/period/period-solution.types.js';
import { sortAscending } from '../problem/index.js';
import { splitIntoGroups } from '../offline/period/groups/group-splitter.js';
import { createPosting } from '../offline/period/groups/posting-lister.js';
import { resolvePins, solvePeriodDay } from '../offline/period/period-day-solver.js';
import { withGap } from '../offline/period/solution-builder.js';
import { NOBODY } from '../problem/index.js';
import { computePeriodPay } from '../offline/period/period-day.js';
import type { Schedule } from '../problem/index.js';
import type { PeriodDay, PeriodScenario } from '../offline/period/period-day.types.js';
import { runHighs } from './run-highs.js';
import { TimeIndexedModel, type MipForm } from './time-indexed-model.js';

export interface MipOptions extends Pins {
  form?: MipForm;
}

type Plan = Pick<PeriodSolution, 'hires' | 'wholeDay' | 'schedules'>;

/** The same problem as `solvePeriodDay`, left to HiGHS's branch and bound. An independent check on small days. */
export async function solvePeriodMip(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  options: MipOptions = {},
  { deadline, onProgress }: SolveContext = {},
): Promise<PeriodSolution> {
  const { staff, pinned } = resolvePins(day, options);
  // A greedy plan stands wherever HiGHS finds none better in time.
  let plan: Plan = await solvePeriodDay(day, scenarios, { ...options, effort: 0 });
  const groups = splitIntoGroups(day, scenarios, staff);
  const idle = [...pinned].filter((index) => !groups.some(({ interpreters }) => interpreters.includes(index)));
  let lowerBound = idle.reduce((total, index) => total + day.interpreters[index].fixedCost, 0);
  for (const [done, group] of groups.entries()) {
    onProgress?.({ stage: 'Solving the time-indexed model', done, total: groups.length });
    const scope = { ...group, pinned, wholeDay: plan.wholeDay, form: options.form ?? 'clique' };
    const model = new TimeIndexedModel(day, scenarios, scope);
    const { bound, values } = await runHighs(model.program, getPartialDeadline(deadline, 1 / (groups.length - done)));
    lowerBound += bound;
    const found = values && readPlan(day, scenarios, model, values, plan, group.demandClasses);
    if (
      found &&
      computeMean(computeScenarioCosts(day, scenarios, found)) <=
        computeMean(computeScenarioCosts(day, scenarios, plan))
    )
      plan = found;
  }
  const scenarioCosts = computeScenarioCosts(day, scenarios, plan);
  return withGap({ ...plan, scenarioCosts, timedOut: true }, computeMean(scenarioCosts) - lowerBound);
}

/** The whole day's time-indexed model in CPLEX LP format, for any solver. */
export async function exportPeriodLp(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  options: MipOptions = {},
): Promise<string> {
  const { staff, pinned } = resolvePins(day, options);
  const { wholeDay } = await solvePeriodDay(day, scenarios, { ...options, effort: 0 });
  const scope = {
    demandClasses: [...day.demandClasses.keys()],
    interpreters: [...staff],
    pinned,
    wholeDay,
    form: options.form ?? 'clique',
  };
  return new TimeIndexedModel(day, scenarios, scope).program.toText([
    `Interpreter staffing, ${scope.form} form. Scenarios: ${scenarios.length}.`,
    'x_sS_nN_iI_tT: in scenario S, patient N starts with interpreter I in period T. All count from 1.',
    ...scope.interpreters.map((index) => `i${index + 1} is ${JSON.stringify(day.interpreters[index].id)}`),
  ]);
}

/** The plan, with the part that the model covers replaced by its solution. */
function readPlan(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  model: TimeIndexedModel,
  values: Float64Array,
  plan: Plan,
  demandClasses: number[],
): Plan {
  const isChosen = ({ column }: { column: number }) => values[column] > 0.5;
  const hired = [...model.hires].filter(([, column]) => isChosen({ column })).map(([interpreter]) => interpreter);
  const wholeDay = plan.wholeDay.map((interpreter, patient) =>
    demandClasses.includes(day.wholeDay[patient].demandClass) ? NOBODY : interpreter,
  );
  for (const { patient, interpreter } of model.posts.filter(isChosen)) wholeDay[patient] = interpreter;
  const schedules = plan.schedules.map(({ interpreter, start }, scenario) => ({
    interpreter: interpreter.map((index, patient) =>
      demandClasses.includes(scenarios[scenario][patient].demandClass) ? NOBODY : index,
    ),
    start: [...start],
  }));
  for (const { scenario, patient, interpreter, start } of model.sessions.filter(isChosen)) {
    schedules[scenario].interpreter[patient] = interpreter;
    schedules[scenario].start[patient] = start;
  }
  return {
    hires: sortAscending([...plan.hires.filter((hire) => !model.hires.has(hire)), ...hired]),
    wholeDay,
    schedules,
  };
}

function computeScenarioCosts(
  day: PeriodDay,
  scenarios: PeriodScenario[],
  { hires, wholeDay, schedules }: Plan,
): number[] {
  const postingCost = createPosting(day, new Map(wholeDay.entries())).cost;
  const certainCost = hires.reduce((total, hire) => total + day.interpreters[hire].fixedCost, postingCost);
  return scenarios.map(
    (patients, scenario) => certainCost + computePeriodScheduleCost(day, patients, schedules[scenario]),
  );
}

function computePeriodScheduleCost(day: PeriodDay, patients: PeriodScenario, { interpreter, start }: Schedule): number {
  const loads = day.interpreters.map(() => 0);
  let cost = 0;
  patients.forEach(({ arrival, length, waitCost, unservedCost }, patient) => {
    const isServed = interpreter[patient] !== NOBODY;
    cost += isServed ? waitCost * (start[patient] - arrival) : unservedCost;
    if (isServed) loads[interpreter[patient]] += length;
  });
  return loads.reduce((total, load, index) => total + computePeriodPay(day.interpreters[index], load), cost);
}
