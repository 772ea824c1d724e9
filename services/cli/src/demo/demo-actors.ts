import { In, Not } from 'typeorm';
import type { EventInput, NewEvent } from '#events';
import { getLanguageName } from '#languages';
import { DEFAULT_SITE_ID as siteId } from '#reference';
import { isUnnamedId, type Substitute } from '#staffing';
import type { SyntheticVisit } from '#synthetic';
import { Assignment, DispatchVisit } from '#tables/dispatcher';
import { OrderLine } from '#tables/optimizer';
import { toLocalDate, addMinutes } from '#time';
import type { Runtime } from '../host/runtime.js';
import type { DemoHospital } from './demo-hospital.js';

const ACTOR = 'demo';
const VIEWER_CHECK_IN_DELAY_MINUTES = 4;
/** For a request that was entered by hand. */
const DEFAULT_SESSION_MINUTES = 20;

interface ScheduledAction {
  action: EventInput<'assignment.act'>['action'];
  at: Date;
}

/** Simulates the interpreters and agencies, who respond immediately. */
export class DemoActors {
  /** The interpreter whose page the viewer has. They accept nothing by themselves, and are slow to check in. */
  viewerId: string | null = null;
  private readonly visitIdByPatient = new WeakMap<SyntheticVisit, string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly hospital: DemoHospital,
  ) {}

  /**
   * Publishes the interpreter actions that are due, and returns true if any were. Durations are rounded to
   * `stepMinutes`.
   */
  async publishDueActions(stepMinutes = 1): Promise<boolean> {
    const { dataSource, clock, outbox } = this.runtime;
    const events = (await this.getUpcomingActions(stepMinutes))
      .filter(({ at }) => at <= clock.now())
      .map(({ assignmentId, action }): NewEvent => ({
        type: 'assignment.act',
        siteId,
        data: { assignmentId, action, interpreterId: null, by: ACTOR },
      }));
    await outbox.publishAll(dataSource.manager, events);
    return events.length > 0;
  }

  /** Returns the next action on each active assignment, and its time. */
  async getUpcomingActions(stepMinutes: number): Promise<(ScheduledAction & { assignmentId: string })[]> {
    const { manager } = this.runtime.dataSource;
    const now = this.runtime.clock.now();
    const assignments = await manager.findBy(Assignment, { siteId, status: In(['assigned', 'accepted', 'started']) });
    const visits = await manager.findBy(DispatchVisit, { id: In(assignments.map(({ visitId }) => visitId)) });
    const patients = new Map(visits.map((visit) => [visit.id, this.findPatient(visit)]));
    const getNextAction = ({ status, startsAt, interpreterId, visitId }: Assignment): ScheduledAction => {
      const { sessionMinutes = DEFAULT_SESSION_MINUTES, fate } = patients.get(visitId) ?? {};
      const minutes = stepMinutes * Math.max(1, Math.round(sessionMinutes / stepMinutes));
      if (status === 'started') return { action: 'check-out', at: addMinutes(startsAt, minutes) };
      const isViewer = interpreterId !== null && interpreterId === this.viewerId;
      if (status === 'assigned' && now < startsAt && interpreterId && !isViewer) return { action: 'accept', at: now };
      const at = addMinutes(startsAt, isViewer ? VIEWER_CHECK_IN_DELAY_MINUTES : 0);
      return { action: fate === 'noshow' ? 'no-show' : 'check-in', at };
    };
    return assignments.map((assignment) => ({ assignmentId: assignment.id, ...getNextAction(assignment) }));
  }

  /** Accepts every open order line, naming substitutes for unnamed ones. Returns true if any line was open. */
  async answerOrders(exceptDate?: string): Promise<boolean> {
    const { dataSource, outbox } = this.runtime;
    const lines = await dataSource.manager.findBy(OrderLine, {
      siteId,
      status: 'ordered',
      ...(exceptDate && { date: Not(exceptDate) }),
    });
    const events = [...Map.groupBy(lines, ({ orderId }) => orderId)].map(([orderId, orderLines]): NewEvent => {
      const answers = orderLines.map(buildAnswer);
      return { type: 'hire.answered', siteId, data: { orderId, answers, by: ACTOR } };
    });
    await outbox.publishAll(dataSource.manager, events);
    return events.length > 0;
  }

  /** Visits carry no record number, so those with the same time, language and unit are paired in order of lookup. */
  private findPatient({ id, dueAt, language, location }: DispatchVisit): SyntheticVisit | undefined {
    const candidates = this.hospital
      .getVisits(toLocalDate(dueAt, this.hospital.site.timeZone))
      .filter(({ start }) => start.getTime() === dueAt.getTime())
      .filter((patient) => patient.language === language && location?.startsWith(patient.location.split('^')[0]));
    return candidates.find((patient) => this.visitIdByPatient.getOrInsert(patient, id) === id) ?? candidates.at(0);
  }
}

/** Whom an agency sends for a line that was ordered from its rate card. */
export function createSubstitute({ languages, number }: OrderLine): Substitute {
  return {
    name: `${getLanguageName(languages[0])} guest ${number}`,
    email: `guest-${number}@example.org`,
    phone: null,
  };
}

function buildAnswer(line: OrderLine): EventInput<'hire.answered'>['answers'][number] {
  return isUnnamedId(line.interpreterId)
    ? { lineId: line.id, answer: 'substitute', substitute: createSubstitute(line) }
    : { lineId: line.id, answer: 'accept' };
}
