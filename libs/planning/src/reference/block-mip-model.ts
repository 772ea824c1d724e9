import { computeGcd } from '../problem/rounding.js';
import { InputError } from '#input';
import { LinearModel, type Term } from './linear-model.js';
import { NEVER } from '../problem/time-constants.js';
import {
  NOWHERE,
  type PlanningProblem,
  type Hire,
  type HireCandidate,
  type Shift,
  type Visit,
} from '../problem/problem.types.js';
import { computeFixedCost, listHireOptions, buildShift } from '../problem/candidates.js';
import {
  toBusyMinutes,
  exceedsMaxOverrun,
  findStartAtPlace,
  getTravelMinutes,
  computeOvertimePay,
  findNextStart,
  computeOffSiteCost,
  lookupTravelMinutes,
} from '../problem/shift-rules.js';
import { computeShortestTravel } from '../offline/block/session-network.js';

interface HireColumn {
  column: number;
  hire: Hire;
  shift: Shift;
}

interface SessionColumn {
  column: number;
  scenario: number;
  visit: number;
  interpreter: number;
  start: number;
  /** The place of the session before. */
  from: number;
}

const NO_SESSION = { place: NOWHERE, lastStart: -NEVER, lastEnd: -NEVER };

/**
 * The campus model as left mixed-integer program. It has a binary for each block, and for each session by its start and
 * by where its interpreter comes from. Each interpreter is a flow through places and time.
 */
export class BlockMipModel {
  readonly program = new LinearModel();
  readonly hires: HireColumn[] = [];
  readonly sessions: SessionColumn[] = [];
  private readonly step: number;
  /** Where a detour can be quicker than the direct way, even a visit that loses money may be worth serving. */
  private readonly hasDetours: boolean;

  constructor(
    private readonly problem: PlanningProblem,
    private readonly scenarios: Visit[][],
  ) {
    const { candidates, travel, start } = problem;
    if (candidates.some(({ shift }) => shift.onCall ?? shift.breaks.length > 0)) {
      throw new InputError('The time-indexed model has no breaks or call-outs. Use another method.');
    }
    if (candidates.some(({ shift }) => shift.homes.length > 1))
      throw new InputError('The time-indexed model has no split shifts with a place. Use another method.');
    const hires = candidates.map((candidate) => this.addHires(candidate));
    const times = [
      ...scenarios.flat().map(({ at }) => at),
      ...candidates.flatMap(({ shift }) => [
        ...[...shift.windows, ...shift.homes].map(({ from }) => from),
        ...shift.ends,
      ]),
    ];
    const lengths = [...scenarios.flat().map(({ minutes }) => toBusyMinutes(minutes)), ...travel.flat()];
    const offsets = [...times, ...this.hires.map(({ hire }) => hire.from)].map((minute) => Math.abs(minute - start));
    this.step = [...offsets, ...lengths].reduce(computeGcd, 0) || 1;
    this.hasDetours = JSON.stringify(computeShortestTravel(problem)) !== JSON.stringify(travel);
    scenarios.forEach((visits, scenario) => {
      const sessions = candidates.flatMap((candidate, index) =>
        candidate.posted ? [] : this.addRoute(scenario, candidate, hires[index]),
      );
      visits.forEach((visit, index) => {
        const offSite = this.program.addColumn(
          `u_s${scenario + 1}_n${index + 1}`,
          computeOffSiteCost(problem, visit) / scenarios.length,
          1,
          false,
        );
        this.program.addRow([...toTerms(sessions.filter((session) => session.visit === index)), [offSite, 1]], '=', 1);
      });
    });
  }

  private addHires(candidate: HireCandidate): HireColumn[] {
    const { program, problem } = this;
    if (candidate.status === 'staff') return [];
    const name = `i${candidate.interpreter + 1}`;
    const columns = listHireOptions(problem, candidate).map((hire) => {
      const column = program.addColumn(`w_${name}_${hire.from}_${hire.to}`, computeFixedCost(candidate, hire), 1, true);
      return { column, hire, shift: buildShift(problem, candidate, hire) };
    });
    const none =
      candidate.status === 'required'
        ? []
        : [{ column: program.addColumn(`o_${name}`, computeFixedCost(candidate, undefined), 1, true) }];
    program.addRow(toTerms([...columns, ...none]), '=', 1);
    this.hires.push(...columns);
    return columns;
  }

  private addRoute(scenario: number, candidate: HireCandidate, hires: HireColumn[]): SessionColumn[] {
    const { program, problem, scenarios } = this;
    const { interpreter, shift, status } = candidate;
    const visits = scenarios[scenario];
    const eligible = [...visits.keys()].filter((index) =>
      problem.demandClasses[visits[index].demandClass].eligible.includes(interpreter),
    );
    const getPlace = (index: number) => problem.demandClasses[visits[index].demandClass].place;
    const places = [...new Set(eligible.map(getPlace))];
    const name = `s${scenario + 1}_i${interpreter + 1}`;
    const flows = new Map(places.map((place) => [place, new Map<number, Term[]>()]));
    const addFlow = (place: number, minute: number, term: Term) =>
      flows.get(place)?.set(minute, [...(flows.get(place)?.get(minute) ?? []), term]);
    const sessions: SessionColumn[] = [];
    for (let start = problem.start; start < problem.end; start += this.step) {
      const covering = hires.filter((hire) => findNextStart(hire.shift.windows, start) === start);
      if (status === 'staff' ? findNextStart(shift.windows, start) !== start : covering.length === 0) continue;
      const first = sessions.length;
      for (const visit of eligible) {
        const { at, minutes, expectedMinutes = minutes, booking, demandClass } = visits[visit];
        const waiting = problem.demandClasses[demandClass].waitRate * (start - at);
        if (start < at || (!this.hasDetours && waiting >= computeOffSiteCost(problem, visits[visit]))) continue;
        const place = getPlace(visit);
        if (shift.homes.some((home) => home.stays && home.place !== place && home.from <= start && start < home.to))
          continue;
        const isWithinHours = (worked: Shift) => !exceedsMaxOverrun(worked, start, expectedMinutes);
        const longHires = covering.filter((hire) => isWithinHours(hire.shift));
        if (status === 'staff' ? !isWithinHours(shift) : longHires.length === 0) continue;
        const canBeFirst = (worked: Shift) =>
          findStartAtPlace(problem.travel, worked, NO_SESSION, place, worked.windows, start) === start;
        for (const from of [NOWHERE, ...places]) {
          const travelMinutes =
            from === NOWHERE
              ? getTravelMinutes(problem.travel, shift, NO_SESSION, place, booking < 0, start)
              : lookupTravelMinutes(problem.travel, from, place, booking < 0);
          const setOff = start - travelMinutes;
          if ((booking < 0 && setOff < at) || (from === NOWHERE && status === 'staff' && !canBeFirst(shift))) continue;
          const cost =
            (waiting + (status === 'staff' ? computeOvertimePay(shift, start, minutes) : 0)) / scenarios.length;
          const column = program.addColumn(`x_${name}_n${visit + 1}_t${start}_p${from + 1}`, cost, 1, true);
          sessions.push({ column, scenario, visit, interpreter, start, from });
          const ableHires = from === NOWHERE ? longHires.filter((hire) => canBeFirst(hire.shift)) : longHires;
          if (ableHires.length < covering.length) program.addRow([[column, 1], ...toTerms(ableHires, -1)], '<=', 0);
          addFlow(from, setOff, [column, 1]);
          addFlow(getPlace(visit), start + toBusyMinutes(minutes), [column, -1]);
        }
      }
      if (status !== 'staff' && sessions.length > first)
        program.addRow([...toTerms(sessions.slice(first)), ...toTerms(covering, -1)], '<=', 0);
    }
    program.addRow(
      [...toTerms(sessions.filter(({ from }) => from === NOWHERE)), ...toTerms(hires, -1)],
      '<=',
      Number(status === 'staff'),
    );
    for (const [place, moves] of flows) {
      let staying: Term[] = [];
      for (const [minute, terms] of [...moves].sort(([left], [right]) => left - right)) {
        const stays = program.addColumn(`y_${name}_p${place + 1}_t${minute < 0 ? `m${-minute}` : minute}`, 0, 1, false);
        program.addRow([...terms, ...staying, [stays, 1]], '=', 0);
        staying = [[stays, -1]];
      }
    }
    this.addPay(
      name,
      candidate,
      hires,
      sessions.map((session) => ({ ...session, minutes: visits[session.visit].minutes })),
    );
    for (const session of sessions) this.sessions.push(session);
    return sessions;
  }

  private addPay(
    name: string,
    { shift, blocks }: HireCandidate,
    hires: HireColumn[],
    sessions: (SessionColumn & { minutes: number })[],
  ): void {
    const { program, scenarios } = this;
    const { loadRate, increment, covered } = shift;
    if (loadRate > 0) {
      const unit = increment || 1;
      const steps = program.addColumn(`e_${name}`, (loadRate * unit) / scenarios.length, Infinity, increment > 0);
      program.addRow(
        [...sessions.map(({ column, minutes }): Term => [column, minutes]), [steps, -unit]],
        '<=',
        covered,
      );
    }
    if (!blocks || hires.length === 0) return;
    const pay = program.addColumn(`e_${name}`, 1 / scenarios.length, Infinity, false);
    const getEndingKey = ({ hire, shift: eligible }: HireColumn) => `${hire.to} ${eligible.lateRate}`;
    for (const [ending, { shift: eligible }] of new Map(hires.map((hire) => [getEndingKey(hire), hire]))) {
      const late = sessions
        .map(({ column, start, minutes }): Term => [column, computeOvertimePay(eligible, start, minutes)])
        .filter(([, cost]) => cost > 0);
      // One session at most runs past the end, so the row binds only for a block that ends then.
      const maxPay = late.reduce((greatest, [, cost]) => Math.max(greatest, cost), 0);
      if (maxPay > 0)
        program.addRow(
          [
            ...late,
            [pay, -1],
            ...toTerms(
              hires.filter((hire) => getEndingKey(hire) === ending),
              maxPay,
            ),
          ],
          '<=',
          maxPay,
        );
    }
  }
}

const toTerms = (columns: { column: number }[], coefficient = 1): Term[] =>
  columns.map(({ column }) => [column, coefficient]);
