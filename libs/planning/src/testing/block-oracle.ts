// The campus model read straight from a day file, sharing no code with the planner.
const toMinute = (time) => Number(time.slice(0, 2)) * 60 + Number(time.slice(3));
const sumAmounts = (amounts) => amounts.reduce((sum, amount) => sum + amount, 0);
const roundUpBilled = (minutes, step) => (minutes <= 0 ? 0 : step ? Math.ceil(minutes / step) * step : minutes);

function listPatients(day, { outpatientMinutes, emergencies }) {
  const [opens, closes] = [toMinute(day.horizon.start), toMinute(day.horizon.end)];
  const describe = (patient, kind, minutes) => {
    const [at, rate] = [toMinute(patient.at), day.waitCostPerHour[kind] / 60];
    const perMinute =
      day.remote.pricePerMinute + (patient.remotePenaltyPerMinute ?? day.remote.qualityPenaltyPerMinute);
    const unserved = rate * (opens + day.unservedFactor * (closes - opens) - day.horizon.periodMinutes - at);
    return {
      ...patient,
      kind,
      at,
      rate,
      minutes,
      unserved,
      remote: patient.inPersonOnly ? Infinity : perMinute * minutes,
    };
  };
  return [
    ...day.outpatients.map((patient) => describe(patient, 'outpatient', outpatientMinutes[patient.id])),
    ...emergencies.map((patient) => describe(patient, 'emergency', patient.minutes)),
  ];
}

const listWindows = (day, person) =>
  (person.available ?? [{ from: day.horizon.start, to: day.horizon.end }]).map(({ from, to }) => [
    toMinute(from),
    toMinute(to),
  ]);

function createMember(day, person, block = undefined) {
  const fee = block
    ? (person.callOutFee ?? 0) + (person.perHour * (block[1] - block[0])) / 60
    : (person.fixedCost ?? 0);
  return { person, hours: block ? [block] : listWindows(day, person), fee };
}

function computeReadyMinute(day, patient, last, { person, hours }) {
  const getTravel = (from) => day.travelMinutes[from]?.[patient.place] ?? day.travelMinutes[patient.place][from];
  const isAway = person.place !== undefined && person.place !== patient.place;
  if (isAway && person.staysThere) return Infinity;
  const travel = getTravel(last?.patient.place ?? patient.place);
  if (isAway && !last) {
    const fromHome = getTravel(person.place);
    return Math.max(
      hours[0][0] + fromHome,
      patient.at + (patient.kind === 'emergency' ? Math.max(fromHome, travel) : 0),
    );
  }
  const free = last ? last.start + last.patient.minutes : -Infinity;
  return Math.max(patient.at, (patient.kind === 'emergency' ? Math.max(free, patient.at) : free) + travel);
}

function computePay({ person, hours }, sessions) {
  if (sessions.length === 0) return 0;
  const { start, patient } = sessions.at(-1);
  const beyond =
    person.payBy === 'clock'
      ? start + patient.minutes - hours.at(-1)[1]
      : sumAmounts(sessions.map((session) => session.patient.minutes)) -
        (person.regularMinutes ?? person.includedMinutes);
  return (
    (roundUpBilled(beyond, person.billingIncrementMinutes) *
      (person.perHour ?? person.overtimePerHour ?? person.extraPerHour)) /
    60
  );
}

/** What a result's schedules cost. Throws if they break a rule. */
export function recomputeCost(day, { hires, blocks, schedules, remoteSchedules }) {
  const members = day.interpreters
    .filter(({ id, employment }) => employment === 'full-time' || hires.includes(id))
    .map((person) => {
      const block = blocks.find(({ interpreter }) => interpreter === person.id);
      return createMember(day, person, block && [toMinute(block.from), toMinute(block.to)]);
    });
  const costs = day.scenarios.map((scenario, index) => {
    const left = new Map<string, ReturnType<typeof listPatients>[number]>(
      listPatients(day, scenario).map((patient) => [patient.id, patient]),
    );
    const take = (session) => {
      const [patient, start] = [left.get(session.patient), toMinute(session.start)];
      if (!left.delete(session.patient) || start < patient.at)
        throw new Error(`${session.patient} is served twice or early`);
      return { patient, start };
    };
    const waiting = ({ patient, start }) => patient.rate * (start - patient.at);
    const onSite = members.map((member) => {
      const sessions = schedules[index].filter(({ interpreter }) => interpreter === member.person.id).map(take);
      sessions.forEach(({ patient, start }, position) => {
        const mayStart = member.hours.some(([from, to]) => from <= start && start < to);
        const canCome =
          member.person.languages.includes(patient.language) &&
          start >= computeReadyMinute(day, patient, sessions[position - 1], member);
        if (!mayStart || !canCome) throw new Error(`${member.person.id} cannot start ${patient.id} then`);
      });
      return member.fee + computePay(member, sessions) + sumAmounts(sessions.map(waiting));
    });
    const remote = remoteSchedules[index].map(take).map((session) => waiting(session) + session.patient.remote);
    return sumAmounts([...onSite, ...remote, ...[...left.values()].map(({ unserved }) => unserved)]);
  });
  return sumAmounts(costs) / costs.length;
}

/** For each set of patients, as a bit mask, the least that one member adds by serving just those. */
function computeCostsBySubset(day, member, patients) {
  const minCosts = new Array(1 << patients.length).fill(Infinity);
  const extend = (sessions, served, waiting) => {
    minCosts[served] = Math.min(minCosts[served], waiting + computePay(member, sessions));
    patients.forEach((patient, index) => {
      if (served & (1 << index) || !member.person.languages.includes(patient.language)) return;
      const ready = computeReadyMinute(day, patient, sessions.at(-1), member);
      const window = member.hours.find(([, to]) => ready < to);
      const start = window && Math.max(ready, window[0]);
      if (window)
        extend([...sessions, { patient, start }], served | (1 << index), waiting + patient.rate * (start - patient.at));
    });
  };
  extend([], 0, 0);
  return minCosts;
}

/** The least cost over every team and every order of sessions. */
export function solveBlocksByBruteForce(day) {
  const scenarios = day.scenarios.map((scenario) => listPatients(day, scenario));
  const choices = day.interpreters.map((person) => {
    const marks = Array.from({ length: 49 }, (_, index) => 30 * index);
    const isOffered = ([from, to]) =>
      to - from >= person.minimumMinutes &&
      listWindows(day, person).some(([first, last]) => first <= from && to <= last);
    const hasBlocks = person.payBy === 'clock' && person.employment === 'part-time';
    const blocks = hasBlocks ? marks.flatMap((from) => marks.map((to) => [from, to])).filter(isOffered) : [undefined];
    const members = blocks.map((block) => createMember(day, person, block));
    const working = members.map((member) => ({
      fee: member.fee,
      costs: scenarios.map((patients) => computeCostsBySubset(day, member, patients)),
    }));
    return person.employment === 'full-time' ? working : [null, ...working];
  });
  const finish = (person, fees, tables) => {
    if (person === choices.length) return fees + sumAmounts(tables.map((table) => table.at(-1))) / tables.length;
    const joinTables = (table, memberCosts) =>
      table.map((_, set) =>
        Math.min(...memberCosts.map((cost, part) => ((part & set) === part ? cost + table[set ^ part] : Infinity))),
      );
    return Math.min(
      ...choices[person].map((choice) =>
        choice
          ? finish(
              person + 1,
              fees + choice.fee,
              tables.map((table, index) => joinTables(table, choice.costs[index])),
            )
          : finish(person + 1, fees, tables),
      ),
    );
  };
  const sumOffSiteCosts = (patients, set) =>
    sumAmounts(patients.map(({ remote, unserved }, index) => (set & (1 << index) ? Math.min(remote, unserved) : 0)));
  return finish(
    0,
    0,
    scenarios.map((patients) =>
      Array.from({ length: 1 << patients.length }, (_, set) => sumOffSiteCosts(patients, set)),
    ),
  );
}
