import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { ClockGuard, describeClockAnomaly } from '#database';
import { Clock } from '#platform';
import { DEFAULT_SITE_ID, selectSitesToAlert, type Site } from '#reference';
import { MINUTE_MS } from '#time';
import { SystemReader } from '../monitoring/system.reader.js';
import { detectBacklogFindings } from './backlog-findings.js';
import type { Condition, OnsetLookup } from './condition.js';

const LAG_SECONDS = { onset: 300, recovery: 60 };
/** Long enough for a restart. */
const SERVICE_DOWN_GRACE_MS = MINUTE_MS;

type Finding = Omit<Condition, 'siteId' | 'audience'>;

@Injectable()
export class SystemCheck {
  constructor(
    private readonly dataSource: DataSource,
    private readonly system: SystemReader,
    private readonly clockGuard: ClockGuard,
    private readonly clock: Clock,
  ) {}

  /** Alerts IT to a clock jump, and tells each coordinator that ordering and dispatch are paused. */
  async detectClockJump(sites: Site[]): Promise<Condition[]> {
    const clockJump = await this.clockGuard.getAnomaly();
    if (!clockJump) return [];
    const forIt = {
      key: 'clock-jump:it',
      audience: 'it',
      summary: `The clock has jumped: ${clockJump.holdsWork ? 'purges, ordering and dispatch are held' : 'work continues on the earlier time'}`,
      detail: `Cause: ${describeClockAnomaly(clockJump)}\n\nThe Monitoring page can confirm it too. Feeds' messages are still stored.`,
    } as const;
    const forCoordinator = {
      key: 'clock-jump:coordinator',
      audience: 'coordinator',
      summary: 'Ordering and dispatch are held until IT has checked the clock',
      detail: 'Call IT now. Until the clock is checked, no order is sent and no interpreter is dispatched.',
    } as const;
    return [
      ...selectSitesToAlert(sites).map(({ id }) => ({ ...forIt, siteId: id })),
      ...(clockJump.holdsWork ? sites : []).map(({ id }) => ({ ...forCoordinator, siteId: id })),
    ];
  }

  async detectConditions(sites: Site[], getOnset: OnsetLookup): Promise<Condition[]> {
    const findings = await this.detectFindings((key) => getOnset(DEFAULT_SITE_ID, key) !== undefined);
    const shared = selectSitesToAlert(sites).flatMap(({ id }) =>
      findings.map((finding) => ({ ...finding, siteId: id })),
    );
    const backlogFindings = await detectBacklogFindings(this.dataSource.manager, sites, this.clock.now());
    return [...shared, ...backlogFindings, ...(await this.detectDeadLetters())].map((condition) => ({
      ...condition,
      audience: 'it',
    }));
  }

  private async detectFindings(isOngoing: (key: string) => boolean): Promise<Finding[]> {
    const findings: Finding[] = (await this.system.listProblems()).map((problem) => ({
      ...problem,
      detail: `Cause: ${problem.detail}.`,
    }));
    const isBehind = (key: string, seconds: number) => seconds > LAG_SECONDS[isOngoing(key) ? 'recovery' : 'onset'];
    for (const { name, alive, lagEvents, lagSeconds } of await this.system.listServices()) {
      if (!alive) {
        const detail = `No instance of it has a heartbeat. Its work waits, and is not lost. Start it: dragoman serve ${name}`;
        findings.push({
          key: `service-down:${name}`,
          summary: `The ${name} service is down`,
          detail,
          graceMs: SERVICE_DOWN_GRACE_MS,
        });
      }
      // A stopped service has its own alert. `graceMs` lets a restarted one catch up.
      if ((alive || isOngoing(`lag:${name}`)) && isBehind(`lag:${name}`, lagSeconds)) {
        const detail = `${lagEvents} events wait for it, the oldest for ${Math.round(lagSeconds / 60)} min. Check its log and its load.`;
        findings.push({ key: `lag:${name}`, summary: `The ${name} service is behind`, detail, graceMs: MINUTE_MS });
      }
    }
    if (isBehind('lag:kafka', await this.system.getRelayLagSeconds())) {
      const detail = 'They wait in the database, and services read them from there meanwhile. Check the brokers.';
      findings.push({ key: 'lag:kafka', summary: 'Events are not reaching Kafka', detail, graceMs: MINUTE_MS });
    }
    return findings;
  }

  private async detectDeadLetters(): Promise<Omit<Condition, 'audience'>[]> {
    const rows = await this.dataSource.query<{ siteId: string; consumer: string; count: number }[]>(
      `SELECT coalesce(site.id, $1) AS "siteId", consumer, count(*)::int
       FROM event_dead_letter LEFT JOIN site ON site.id = site_id GROUP BY 1, 2`,
      [DEFAULT_SITE_ID],
    );
    return rows.map(({ siteId, consumer, count }) => ({
      siteId,
      key: `dead-letters:${consumer}`,
      summary: `The ${consumer} service could not handle ${count === 1 ? 'an event' : 'some events'}`,
      detail: `Dead letters: ${count}. Read the reasons on the Dead letters page, then retry or discard each one.`,
    }));
  }
}
