import { randomUUID } from 'node:crypto';
import type { EntityTarget, ObjectLiteral } from 'typeorm';
import { Assignment, DispatchVisit, Shift, type Evidence } from '#tables/dispatcher';
import { JournalRow } from '#tables/ingest';
import { Delivery } from '#tables/notifier';
import { AgencyOrder, Evening, OrderLine, Plan } from '#tables/optimizer';
import { type Installation, TEST_START } from '#test/installation';

export const TODAY = '2027-01-11';
export const TERMS = { fixedCost: 100, includedMinutes: 120, extraPerHour: 60 };

export function createPartTimer(id: string, extra = {}) {
  return { id, name: `Interpreter ${id}`, employment: 'part-time' as const, languages: ['es'], ...TERMS, ...extra };
}

/** A new site, and rows of it as the other services would have written them. */
export async function createSiteRecords({ dataSource, sites, keyring }: Installation, siteId: string, settings = {}) {
  await sites.save({ id: siteId, name: `Hospital ${siteId}`, timeZone: 'America/Chicago', settings });
  const at = new Date(TEST_START);
  async function insert<Row extends ObjectLiteral>(table: EntityTarget<Row>, values: object): Promise<Row> {
    const row = { siteId, ...values };
    const statement = dataSource
      .createQueryBuilder()
      .insert()
      .into(table)
      .values(row as never)
      .updateEntity(false);
    await (table === (Evening as unknown) ? statement.orIgnore() : statement).execute();
    return row as unknown as Row;
  }
  const evening = (values = {}) =>
    insert(Evening, {
      date: TODAY,
      status: 'ordered',
      pinnedIn: [],
      pinnedOut: [],
      overdue: false,
      version: 1,
      ...values,
    });

  return {
    insert,
    evening,

    async insertPlan(values = {}, date = TODAY) {
      const id = randomUUID();
      await evening({ date, planId: id, approvedPlanId: id });
      const requestFields = { requestedBy: 'test', requestedAt: at, correlationId: id, attempts: 1, warnings: [] };
      return insert(Plan, { id, date, revision: 1, purpose: 'run', status: 'solved', ...requestFields, ...values });
    },

    async insertOrder(agencyId: string, lines: object[] = [], date = TODAY) {
      await evening({ date });
      const common = { date, agencyId, orderedAt: at };
      const reference = `${agencyId}-${date}`;
      const order = await insert(AgencyOrder, { ...common, id: randomUUID(), reference, revision: 0, overdue: false });
      for (const [index, { terms, ...line }] of (lines as Partial<OrderLine>[]).entries()) {
        await insert(OrderLine, {
          ...{ ...common, id: randomUUID(), orderId: order.id, number: index + 1, status: 'accepted' },
          ...{ interpreterName: `Interpreter ${line.interpreterId}`, languages: ['es'], shifts: [] },
          terms: { ...TERMS, surcharge: 0, minimumMinutes: null, billingIncrementMinutes: null, ...terms },
          ...line,
        });
      }
      return order;
    },

    insertShift(interpreterId: string, values = {}) {
      const { name, ...terms } = createPartTimer(interpreterId);
      const state = { status: 'on-duty', hours: [], workedMinutes: 0, scheduleVersion: 0 };
      return insert(Shift, { date: TODAY, interpreterId, name, agencyId: 'agency', terms, ...state, ...values });
    },

    insertVisit(values: Record<string, unknown> = {}) {
      const evidence: Evidence[] = values.confirmed ? [{ kind: 'check-out', by: 'test', at: at.toISOString() }] : [];
      return insert(DispatchVisit, {
        ...{ id: randomUUID(), requestId: randomUUID(), date: TODAY, class: 'emergency', language: 'es', needs: {} },
        ...{ dueAt: at, wholeDay: false, status: 'waiting', declinedBy: [], alerts: [], confirmed: false },
        ...{ correlationId: 'test', evidence, ...values },
      });
    },

    async insertAssignment(interpreterId: string, values: Partial<Assignment> = {}) {
      const { date = TODAY, startsAt = at } = values;
      const visit = await this.insertVisit({ date, dueAt: startsAt });
      return insert(Assignment, {
        ...{ id: randomUUID(), version: 1, visitId: visit.id, requestId: visit.requestId, date, interpreterId },
        ...{ mode: 'in-person', status: 'assigned', class: 'emergency', language: 'es', wholeDay: false },
        ...{
          startsAt,
          endsAt: new Date(startsAt.getTime() + 1_800_000),
          expectedMinutes: 30,
          announcedStart: startsAt,
        },
        ...values,
      });
    },

    async insertJournalEntry(text: string, values = {}) {
      const keys = await keyring.getKeys();
      const [{ id }] = await dataSource.query(`SELECT nextval('ingest_journal_id_seq') AS id`);
      return insert(JournalRow, {
        ...{ id, feedId: 'default', source: 'mllp', format: 'hl7', sender: 'EHR|MAIN', controlId: `M${id}` },
        ...{ type: 'ADT^A04', status: 'applied', warnings: [], receivedAt: at, repeats: 0, digest: randomUUID() },
        ...{ characterSet: 'utf-8', keyId: keys.currentId, body: keys.encrypt(Buffer.from(text)), ...values },
      });
    },

    insertDelivery(values = {}) {
      return insert(Delivery, {
        ...{ id: randomUUID(), kind: 'order', subjectId: randomUUID(), version: 1, reference: 'R-1', content: {} },
        ...{
          recipientKind: 'agency',
          recipientId: 'agency',
          status: 'failed',
          sentTo: [],
          attemptCount: 0,
          attempts: [],
        },
        ...{ correlationId: 'test', createdAt: at, nextAttemptAt: at, expiresAt: at, ...values },
      });
    },

    async insertDeadLetter(deadLetterSiteId: string | null = siteId): Promise<string> {
      const [{ id }] = await dataSource.query(
        `INSERT INTO event_dead_letter (consumer, digest, payload, site_id, type, reason, attempts, parked_at)
         VALUES ('optimizer', $1, '', $2, 'plan.approve', 'it failed', 5, $3) RETURNING id`,
        [Buffer.from(randomUUID()), deadLetterSiteId, at],
      );
      return id;
    },
  };
}
