// The exact expected cost of dispatching one language of paper.json, by dynamic programming over all that a live
// dispatcher can know. It shares no code with the policy, and is feasible for one or two interpreters.
import { toMinuteOfDay } from '#time';
import { computeCdf, sum } from '#statistics';

const CLASSES = ['emergency', 'outpatient'];
const FREE = -1;
const MAX_SESSION_PERIODS = 45;
const MAX_ARRIVALS = 3;
/** Arrivals beyond this queue are dropped, which can only lower a cost. */
const MAX_QUEUE_LENGTH = 6;

/** The least expected cost of any policy, free to hold anyone for any time, and the plain rule's. No fixed fees. */
export function computeExactCosts(file, team) {
  const model = buildModel(file, team);
  return { best: computeExpectedCost(model, listAllActions), plain: computeExpectedCost(model, choosePlainAction) };
}

function buildModel({ horizon, outpatients, forecast, waitCostPerHour, unservedFactor }, team) {
  const { periodMinutes } = horizon;
  const toPeriod = (time) => 1 + Math.floor((toMinuteOfDay(time) - toMinuteOfDay(horizon.start)) / periodMinutes);
  const toPerPeriodRate = (hourly) => (hourly * periodMinutes) / 60;
  const [language] = team[0].languages;
  const rate = toPerPeriodRate(forecast.emergencyArrivalsPerHour[language]);
  const arrivals = [Math.exp(-rate)];
  for (let count = 1; count < MAX_ARRIVALS; count++) arrivals.push((arrivals.at(-1) * rate) / count);
  return {
    periods: toPeriod(horizon.end) - 1,
    unservedFactor,
    arrivals: [...arrivals, 1 - sum(arrivals)],
    booked: outpatients.filter((visit) => visit.language === language).map(({ at }) => toPeriod(at)),
    waitCosts: CLASSES.map((name) => toPerPeriodRate(waitCostPerHour[name])),
    /** By class and x: the chance that a session lasts more than x periods. */
    survival: CLASSES.map((name) =>
      Array.from({ length: MAX_SESSION_PERIODS }, (_, x) =>
        x === 0 ? 1 : 1 - computeCdf(forecast[`${name}Minutes`], (x + 0.5) * periodMinutes),
      ),
    ),
    paidPeriods: team.map((interpreter) => (interpreter.regularMinutes ?? interpreter.includedMinutes) / periodMinutes),
    rates: team.map((interpreter) => toPerPeriodRate(interpreter.overtimePerHour ?? interpreter.extraPerHour)),
  };
}

/** An interpreter is `{ serving, elapsed, remainingPaid }`, and the queue a count for each class. */
function computeExpectedCost(model, actions) {
  const cached = new Map();

  function computeCostAfterStarts(period, { interpreters, queue }) {
    const waiting = sum(queue.map((count, classIndex) => count * model.waitCosts[classIndex]));
    if (period === model.periods) return waiting * (model.unservedFactor - 1) * model.periods;
    const key = `${period} ${queue} ${interpreters.map(({ serving, elapsed, remainingPaid }) => [serving, elapsed, remainingPaid])}`;
    if (cached.has(key)) return cached.get(key);
    const outpatients = queue[1] + model.booked.filter((at) => at === period + 1).length;
    let cost = waiting;
    for (const [later, chance] of advanceInterpreterStates(model, interpreters)) {
      model.arrivals.forEach((share, count) => {
        const state = {
          interpreters: later,
          queue: [Math.min(MAX_QUEUE_LENGTH, queue[0] + count), outpatients],
          pay: 0,
        };
        cost +=
          chance *
          share *
          Math.min(...actions(model, state).map((next) => next.pay + computeCostAfterStarts(period + 1, next)));
      });
    }
    cached.set(key, cost);
    return cost;
  }

  return computeCostAfterStarts(0, {
    interpreters: model.paidPeriods.map((remainingPaid) => ({ serving: FREE, elapsed: 0, remainingPaid })),
    queue: [0, 0],
  });
}

/** Each way that the sessions under way can end or go on, with its chance. */
function advanceInterpreterStates(model, [interpreter, ...remaining]) {
  if (!interpreter) return [[[], 1]];
  const { serving, elapsed } = interpreter;
  const remainingPaid = Math.max(0, interpreter.remainingPaid - (serving === FREE ? 0 : 1));
  const continuationChance =
    serving === FREE ? 0 : model.survival[serving][elapsed + 1] / model.survival[serving][elapsed];
  const outcomes = [
    [{ serving: FREE, elapsed: 0, remainingPaid }, 1 - continuationChance],
    [{ serving, elapsed: elapsed + 1, remainingPaid }, continuationChance],
  ].filter(([, chance]) => chance > 0);
  return advanceInterpreterStates(model, remaining).flatMap(([rest, share]) =>
    outcomes.map(([interpreterState, chance]) => [[interpreterState, ...rest], chance * share]),
  );
}

/** A session's expected pay is charged when it starts. */
function startSession(model, { interpreters, queue, pay }, interpreter, classIndex) {
  const { remainingPaid } = interpreters[interpreter];
  return {
    interpreters: interpreters.with(interpreter, { serving: classIndex, elapsed: 0, remainingPaid }),
    queue: queue.with(classIndex, queue[classIndex] - 1),
    pay: pay + model.rates[interpreter] * sum(model.survival[classIndex].slice(remainingPaid)),
  };
}

function findFreeInterpreters({ interpreters }) {
  return [...interpreters.keys()].filter((interpreter) => interpreters[interpreter].serving === FREE);
}

function listAllActions(model, state) {
  const withInterpreter = (before, interpreter) => [
    before,
    ...before.queue.flatMap((count, classIndex) =>
      count > 0 ? [startSession(model, before, interpreter, classIndex)] : [],
    ),
  ];
  return findFreeInterpreters(state).reduce(
    (states, interpreter) => states.flatMap((before) => withInterpreter(before, interpreter)),
    [state],
  );
}

function choosePlainAction(model, state) {
  const [classIndex, free] = [state.queue.findIndex((count) => count > 0), findFreeInterpreters(state)];
  if (classIndex < 0 || free.length === 0) return [state];
  const meanLength = sum(model.survival[classIndex]);
  const addedPay = free.map(
    (interpreter) => model.rates[interpreter] * Math.max(0, meanLength - state.interpreters[interpreter].remainingPaid),
  );
  return choosePlainAction(
    model,
    startSession(model, state, free[addedPay.indexOf(Math.min(...addedPay))], classIndex),
  );
}
