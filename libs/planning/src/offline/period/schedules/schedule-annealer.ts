import { computeMean, raiseToPower, type Random } from '#statistics';
import { TOLERANCE } from '../group.types.js';
import type { Capacity, Caseload, PeriodRoute, RouteSchedule, Workforce } from '../group.types.js';
import type { WorkMeter } from '../../work-meter.js';
import { MutableSchedule, splice, type MutableRoute } from './mutable-schedule.js';
import { computeTypicalWaitingCost } from './route-cost.js';

/** Eight equally likely sizes of the runs traded, and steps within a route. A step of 0 drops the patient. */
const RUNS_GIVEN = [1, 1, 1, 1, 1, 2, 2, 3];
const RUNS_TAKEN = [0, 0, 1, 1, 1, 2, 2, 3];
const SHIFTS = [-3, -2, -1, -1, 0, 1, 2, 3];
const WORK_PER_MOVE = 25;
const STAGES = 30;
const MAX_STAGE_WORK = 2e6;
/** From this share of the work on, only moves that cost nothing are taken. */
const FROZEN = 0.95;
/** Quantiles of the exponential distribution, which save a logarithm for each move. */
const ALLOWANCES = Float64Array.from({ length: 1024 }, (_, rank) => -Math.log((rank + 0.5) / 1024));
/** Temperatures, as shares of the cost of keeping a patient waiting for one session. */
const INITIAL_TEMPERATURE = 0.03;
const FINAL_TEMPERATURE = 0.005;

/** More annealing than this hardly improves a schedule. */
export function estimateAnnealingWork({ size }: Caseload): number {
  return 100 * size * size * WORK_PER_MOVE;
}

/** Improves a schedule by simulated annealing. A move trades runs of patients between two interpreters. */
export class ScheduleAnnealer {
  private readonly schedule: MutableSchedule;

  constructor(
    workforce: Workforce,
    private readonly caseload: Caseload,
    capacity: Capacity,
    private readonly random: Random,
  ) {
    this.schedule = new MutableSchedule(workforce, caseload, capacity);
  }

  /** Spends the meter's budget.  */
  run(first: PeriodRoute[], meter: WorkMeter): RouteSchedule {
    this.schedule.load(first);
    let best = this.schedule.toSchedule();
    const initialTemperature = INITIAL_TEMPERATURE * computeTypicalWaitingCost(this.caseload);
    const moves = Math.ceil(Math.min(meter.budget / STAGES, MAX_STAGE_WORK) / WORK_PER_MOVE);
    const pacer = meter.createPacer();
    for (let progress = 0; progress < 1 && best.cost > 0 && !meter.isExhausted();) {
      const temperature =
        progress > FROZEN ? 0 : initialTemperature * raiseToPower(FINAL_TEMPERATURE / INITIAL_TEMPERATURE, progress);
      const focus = this.chooseFocus();
      for (let move = 0; move < moves; move++) this.tryMove(focus, temperature);
      meter.add(WORK_PER_MOVE * moves);
      if (this.schedule.cost < best.cost - TOLERANCE) best = this.schedule.toSchedule();
      progress = pacer(meter.spent / meter.budget);
    }
    return best;
  }

  /** Patients to draw moves from, each listed more often the more that its possible interpreters now cost. */
  private chooseFocus(): number[] {
    const { unserved } = this.caseload;
    const weights = this.schedule.options.map((routes, patient) => {
      if (routes.length === 0) return 0;
      let weight = this.schedule.assignedRoute[patient] ? 0 : unserved[patient];
      for (const route of routes) weight += route.cost;
      return Math.sqrt(weight / routes.length);
    });
    const meanWeight = computeMean(weights) || 1;
    const focus: number[] = [];
    weights.forEach((weight, patient) => {
      for (let copy = 0; copy <= Math.min(12, (4 * weight) / meanWeight); copy++) focus.push(patient);
    });
    return focus;
  }

  private tryMove(focus: number[], temperature: number): void {
    const { random, caseload } = this;
    const draw = random.next() * focus.length;
    const patient = focus[draw | 0];
    const options = this.schedule.options[patient];
    if (options.length === 0) return;
    const source = this.schedule.assignedRoute[patient];
    const target = options[((draw - (draw | 0)) * options.length) | 0];
    // One draw serves every small choice of the move, a few bits each.
    const randomBits = (random.next() * (1 << 30)) | 0;
    const allowance = temperature * ALLOWANCES[randomBits >> 20];
    const from = this.schedule.position[patient];
    if (source === target) return this.reorder(source, from, randomBits, allowance);

    const time = source && randomBits & 1 ? this.schedule.start[patient] : caseload.arrival[patient];
    let to = 0;
    while (to < target.size && this.schedule.start[target.patients[to]] < time) to++;
    if (to > 0 && (randomBits & 6) === 0) to--;
    if (!source)
      return this.insertUnserved(
        patient,
        target,
        randomBits & 8 ? to : (randomBits >> 8) % (target.size + 1),
        randomBits,
        allowance,
      );
    const tails = ((randomBits >> 3) & 3) === 0;
    const sourceRunLength = tails
      ? source.size - from
      : Math.min(source.size - from, RUNS_GIVEN[(randomBits >> 5) & 7]);
    const targetRunLength = tails ? target.size - to : Math.min(target.size - to, RUNS_TAKEN[(randomBits >> 8) & 7]);
    const [sourceBuffer, targetBuffer] = this.schedule.buffers;
    const targetSize = splice(targetBuffer, target, to, targetRunLength, source.patients, from, sourceRunLength);
    const limit = source.cost + target.cost + allowance;
    const targetCost = this.schedule.computeCost(target, targetBuffer, targetSize, limit);
    if (targetCost > limit) return;
    const sourceSize = splice(sourceBuffer, source, from, sourceRunLength, target.patients, to, targetRunLength);
    const sourceCost = this.schedule.computeCost(source, sourceBuffer, sourceSize, limit - targetCost);
    if (sourceCost + targetCost > limit) return;
    this.schedule.setRoute(source, sourceBuffer, sourceSize, sourceCost);
    this.schedule.setRoute(target, targetBuffer, targetSize, targetCost);
  }

  /** Moves a patient within its route, or out of it. */
  private reorder(route: MutableRoute, from: number, randomBits: number, allowance: number): void {
    const [buffer] = this.schedule.buffers;
    const patient = route.patients[from];
    const to = from + SHIFTS[randomBits & 7];
    const leaves = to === from || to < 0 || to >= route.size;
    let size = splice(buffer, route, from, 1, buffer, 0, 0);
    if (!leaves) {
      for (let position = size++; position > to; position--) buffer[position] = buffer[position - 1];
      buffer[to] = patient;
    }
    const penalty = leaves ? this.caseload.unserved[patient] : 0;
    const limit = route.cost + allowance - penalty;
    const cost = this.schedule.computeCost(route, buffer, size, limit);
    if (cost > limit) return;
    this.schedule.assignedRoute[patient] = undefined;
    this.schedule.cost += penalty;
    this.schedule.setRoute(route, buffer, size, cost);
  }

  /** Serves an unserved patient, perhaps in another's place. */
  private insertUnserved(
    patient: number,
    route: MutableRoute,
    to: number,
    randomBits: number,
    allowance: number,
  ): void {
    const [buffer, newcomer] = this.schedule.buffers;
    const { unserved } = this.caseload;
    const displaced = to < route.size && randomBits & 16 ? route.patients[to] : -1;
    newcomer[0] = patient;
    const size = splice(buffer, route, to, displaced < 0 ? 0 : 1, newcomer, 0, 1);
    const penalty = (displaced < 0 ? 0 : unserved[displaced]) - unserved[patient];
    const limit = route.cost + allowance - penalty;
    const cost = this.schedule.computeCost(route, buffer, size, limit);
    if (cost > limit) return;
    if (displaced >= 0) this.schedule.assignedRoute[displaced] = undefined;
    this.schedule.cost += penalty;
    this.schedule.setRoute(route, buffer, size, cost);
  }
}
