// The campus days: cost beside the baseline, time and memory of `plan`, and the time of one dispatch decision.
// Usage: node bench/campus.mjs [SEED...]
import { readFileSync } from 'node:fs';
import { formatDollars } from '#format';
import { formatShare, getExamplePath, printTable, readExample, runDragoman } from './planning-harness.mjs';

import { dispatch, parseDayFile, playDay } from '#planning';
import { toMinuteOfDay } from '#time';
const baselines = JSON.parse(readFileSync(new URL('campus-baselines.json', import.meta.url), 'utf8'));
const seeds = process.argv.length > 2 ? process.argv.slice(2) : ['1', '2', '3'];
const DISPATCHED_DAYS = 3;

const formatHires = ({ blocks }) => blocks.map(({ interpreter, from, to }) => `${interpreter}@${from}-${to}`).join();
const evaluateLiveCost = (name, hires) =>
  runDragoman('evaluate', getExamplePath(`${name}-s100`), '--hire', hires, '--dispatch', 'live').objective;

/** Runs one listed day through `dispatch`, as the dispatcher does. Counts the visits that change hands. */
function dispatchDay(file, { blocks }, { outpatientMinutes, emergencies }, milliseconds) {
  const interpreters = file.interpreters.flatMap((person) => {
    const block = blocks.find(({ interpreter }) => interpreter === person.id);
    return person.employment === 'full-time' ? person : block ? { ...person, available: [block] } : [];
  });
  const withTime = (patient, kind, length) => ({
    ...patient,
    class: kind,
    at: toMinuteOfDay(patient.at),
    minutes: undefined,
    length,
  });
  let open = [
    ...file.outpatients.map((patient) => withTime(patient, 'outpatient', outpatientMinutes[patient.id])),
    ...emergencies.map((patient) =>
      withTime({ place: file.forecast.emergencyPlace, ...patient }, 'emergency', patient.minutes),
    ),
  ];
  const latest = new Map();
  const counts = { moves: 0, cost: 0 };
  for (let now = 0; open.length > 0 && now < Infinity;) {
    const visits = open.filter((visit) => visit.class === 'outpatient' || visit.at <= now);
    const states = [...latest].map(([id, { visit, from, to }]) =>
      to <= now ? { id, lastSession: { from, to, place: visit.place } } : { id, session: { ...visit, since: from } },
    );
    const begun = performance.now();
    const decision = dispatch({ ...file, interpreters }, { now, interpreters: states, visits });
    milliseconds.push(performance.now() - begun);
    decision.visits.forEach(({ interpreter, start, startNow }, index) => {
      const visit = visits[index];
      if (visit.announced && visit.announced !== interpreter) counts.moves++;
      visit.announced = interpreter ?? undefined;
      if (!startNow) return;
      open = open.filter((candidate) => candidate !== visit);
      const penalty = visit.remotePenaltyPerMinute ?? file.remote.qualityPenaltyPerMinute;
      counts.cost += (file.waitCostPerHour[visit.class] * (start - visit.at)) / 60;
      if (interpreter) latest.set(interpreter, { visit, from: start, to: start + visit.length });
      else counts.cost += (file.remote.pricePerMinute + penalty) * visit.length;
    });
    const events = [
      ...[...latest.values()].map(({ to }) => to),
      ...open.filter((visit) => visit.class === 'emergency').map(({ at }) => at),
    ];
    now = Math.min(decision.reviewAt ?? Infinity, ...events.filter((minute) => minute > now));
  }
  return counts;
}

const plans = ['campus', 'campus-small'].flatMap((name) =>
  seeds.map((seed) => ({ name, ...runDragoman('plan', getExamplePath(name), '--seed', seed) })),
);
printTable(
  [
    'Day',
    'Seed',
    'Blocks',
    'Stated',
    'On the 100 days',
    'Below the baseline',
    'Below the mean-day plan',
    'Seconds',
    'CPU s',
    'MB',
  ],
  plans.map((result) => {
    const cost = evaluateLiveCost(result.name, formatHires(result));
    const below = [baselines[result.name].cost, evaluateLiveCost(result.name, formatHires(result.evp))].map(
      (baselineCost) => formatShare(1 - cost / baselineCost),
    );
    const use = [result.seconds.toFixed(1), result.cpu.toFixed(1), result.megabytes.toFixed(0)];
    return [
      result.name,
      result.seed,
      result.blocks.length,
      formatDollars(result.live.cost),
      formatDollars(cost),
      ...below,
      ...use,
    ];
  }),
);

printTable(
  ['The 100 days', 'Baseline', 'Its blocks, this policy', 'Best found with hindsight', 'Hindsight bound', 'Seconds'],
  ['campus', 'campus-small'].map((name) => {
    const { objective, lowerBound, seconds } = runDragoman('plan', getExamplePath(`${name}-s100`));
    return [
      name,
      ...[baselines[name].cost, evaluateLiveCost(name, baselines[name].hire), objective, lowerBound].map((amount) =>
        formatDollars(amount),
      ),
      seconds.toFixed(1),
    ];
  }),
);

const { scenarios, ...file } = parseDayFile(readExample('campus-s100'));
const milliseconds = [];
const days = scenarios.slice(0, DISPATCHED_DAYS);
const runs = days.map((scenario) => dispatchDay(file, plans[0], scenario, milliseconds));
const simulated = days.flatMap((scenario) => playDay(file, plans[0], scenario).visits);
const averagePerDay = (amounts) => amounts.reduce((total, amount) => total + amount, 0) / DISPATCHED_DAYS;
milliseconds.sort((left, right) => left - right);
printTable(
  [
    'Decisions a day',
    'Median ms',
    '99th percentile',
    'Visits moved a day',
    'Waits, phone and video',
    'The same, simulated',
  ],
  [
    [
      Math.round(milliseconds.length / DISPATCHED_DAYS),
      ...[0.5, 0.99].map((share) => milliseconds[Math.floor(share * milliseconds.length)].toFixed(1)),
      Math.round(averagePerDay(runs.map(({ moves }) => moves))),
      formatDollars(averagePerDay(runs.map(({ cost }) => cost))),
      formatDollars(
        averagePerDay(
          simulated.map(({ waitingCost, paidToVendor, remotePenalty }) => waitingCost + paidToVendor + remotePenalty),
        ),
      ),
    ],
  ],
);
