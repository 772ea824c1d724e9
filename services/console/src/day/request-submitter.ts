import { createHash, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, LessThan, MoreThan } from 'typeorm';
import { lockForTransaction } from '#database';
import type { EventInput } from '#events';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { RequestReceiptRow } from '#tables/console';
import { findRequestState, isRequestAwaitingSession } from '#tables/dispatcher';
import { addMinutes } from '#time';
import { AuditLog } from '../access/audit-log.js';
import { AuditedCommands } from '../access/audited.commands.js';
import type { Actor } from '../access/caller.js';
import { ApiError } from '../http/api-error.js';
import { redactRequest, type RequestEntry } from './request-redaction.js';

const MAX_UNIT_REQUESTS = 30;
const RATE_LIMIT_WINDOW_MINUTES = 15;
/** Longer than the maximum lead time of a unit's request. */
const RECEIPT_RETENTION_MINUTES = 15 * 24 * 60;

/** Aborts the transaction that would publish a repeated request. */
class RepeatedRequestError extends Error {
  constructor(readonly requestId: string) {
    super(`request ${requestId} has the same content`);
  }
}

/** Sends the requests that people enter to ingest, once each, however often and concurrently they are submitted. */
@Injectable()
export class RequestSubmitter {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly commands: AuditedCommands,
    private readonly audit: AuditLog,
  ) {}

  /**
   * A repeated `key` updates its request, or creates another if that one can no longer change. A unit's requests are
   * also merged by content and rate-limited. `merged` is true if the result is another submission's request.
   */
  async submit(caller: Actor, site: Site, key: string | undefined, entry: RequestEntry) {
    const siteId = site.id;
    // An immediate request starts when it is submitted, so its start differs between repeats.
    const contentDigest = computeDigest({ ...entry, start: entry.status === 'booked' ? entry.start : null, by: null });
    const keyParts = [siteId, caller.actor, entry.parentRequestId, key];
    const requestId = key ? await this.resolveRequestId(siteId, keyParts, contentDigest) : randomUUID();
    const { entry: redactedEntry, omittedWords } = await redactRequest(this.dataSource.manager, site, entry);
    const receipt = { siteId, requestId, actor: caller.actor, contentDigest, isEnded: false };
    try {
      const { status } = await this.commands.send(
        caller,
        { siteId, subject: requestId },
        'request.enter',
        { ...redactedEntry, requestId },
        (manager) => this.saveReceipt(manager, site, { ...receipt, createdAt: this.clock.now() }, entry),
      );
      return { status, requestId, merged: false, omittedWords };
    } catch (error) {
      if (error instanceof RepeatedRequestError) {
        await this.audit.record(caller, { siteId, action: 'request.repeat', subject: error.requestId });
        const isHandled = (await findRequestState(this.dataSource.manager, siteId, error.requestId)) !== null;
        const status = isHandled ? ('done' as const) : ('pending' as const);
        return { status, requestId: error.requestId, merged: error.requestId !== requestId, omittedWords };
      }
      // Ingest rejected the command, so a retry must not be taken for a repeat.
      if (error instanceof ApiError) await this.dataSource.manager.delete(RequestReceiptRow, receipt);
      throw error;
    }
  }

  /** Sends a cancellation or completion. From its commit on, no request is merged into the ended one. */
  end(caller: Actor, siteId: string, data: EventInput<'request.enter'>) {
    const { requestId } = data;
    return this.commands.send(caller, { siteId, subject: requestId }, 'request.enter', data, (manager) =>
      manager.update(RequestReceiptRow, { siteId, requestId }, { isEnded: true }),
    );
  }

  private async resolveRequestId(siteId: string, keyParts: unknown[], contentDigest: string): Promise<string> {
    const { manager } = this.dataSource;
    const requestId = deriveUuid(keyParts);
    const receipt = await manager.findOneBy(RequestReceiptRow, { siteId, requestId });
    const isReusable = receipt
      ? receipt.contentDigest === contentDigest || (await isPending(manager, receipt))
      : (await findRequestState(manager, siteId, requestId)) === null;
    return isReusable ? requestId : this.resolveRequestId(siteId, [...keyParts, contentDigest], contentDigest);
  }

  private async saveReceipt(manager: EntityManager, site: Site, receipt: RequestReceiptRow, { origin }: RequestEntry) {
    const { siteId, requestId, contentDigest, createdAt } = receipt;
    await lockForTransaction(manager, `request receipts ${siteId}`);
    const previous = await manager.findOneBy(RequestReceiptRow, { siteId, requestId });
    if (previous?.contentDigest === contentDigest) throw new RepeatedRequestError(requestId);
    if (!previous && origin === 'unit') {
      const identical = await manager.findOne(RequestReceiptRow, {
        where: { siteId, contentDigest, isEnded: false },
        order: { createdAt: 'DESC' },
      });
      if (identical && (await isPending(manager, identical))) throw new RepeatedRequestError(identical.requestId);
      if (identical)
        await manager.update(RequestReceiptRow, { siteId, requestId: identical.requestId }, { isEnded: true });
      await enforceRateLimit(manager, site, receipt);
    }
    await manager.upsert(RequestReceiptRow, receipt, ['siteId', 'requestId']);
    const retentionStart = addMinutes(createdAt, -RECEIPT_RETENTION_MINUTES);
    await manager.delete(RequestReceiptRow, { siteId, createdAt: LessThan(retentionStart) });
  }
}

async function isPending(manager: EntityManager, { siteId, requestId, isEnded }: RequestReceiptRow): Promise<boolean> {
  return !isEnded && (await isRequestAwaitingSession(manager, siteId, requestId));
}

async function enforceRateLimit(manager: EntityManager, site: Site, { siteId, actor, createdAt }: RequestReceiptRow) {
  const windowStart = addMinutes(createdAt, -RATE_LIMIT_WINDOW_MINUTES);
  const requestCount = await manager.countBy(RequestReceiptRow, { siteId, actor, createdAt: MoreThan(windowStart) });
  if (requestCount < MAX_UNIT_REQUESTS) return;
  const { coordinatorPhone } = site.settings;
  throw new ApiError(
    'rate-limited',
    `This request was not sent, because this unit has sent ${MAX_UNIT_REQUESTS} in ${RATE_LIMIT_WINDOW_MINUTES} minutes. ` +
      `Call the coordinator${coordinatorPhone ? ` on ${coordinatorPhone}` : ''} now.`,
    { retryAfterSeconds: RATE_LIMIT_WINDOW_MINUTES * 60 },
  );
}

function computeDigest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** Returns a version 8 UUID, which cannot collide with the id of a request from another source. */
function deriveUuid(parts: unknown[]): string {
  return computeDigest(parts).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}
