import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Keyring } from '#database';
import { Outbox } from '#events';
import { Clock } from '#platform';
import { SqlTransaction } from '../storage/sql-transaction.js';
import type { SiteState } from './site-state.js';
import { StateCache } from './state-cache.js';
import { StateStore } from './state.store.js';
import { IdentifierHasher } from './identifier-hasher.js';

/** Changes a site's state for a reason other than a message, and publishes the requests that this changes. */
@Injectable()
export class StateEditor {
  constructor(
    private readonly keyring: Keyring,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  async edit<T>(manager: EntityManager, siteId: string, change: (state: SiteState) => Promise<T>): Promise<T> {
    const transaction = await SqlTransaction.fromEntityManager(manager);
    const keys = new IdentifierHasher(await this.keyring.getKeys(), siteId);
    const store = new StateStore(transaction, new StateCache(), keys, this.clock.now());
    await transaction.lockSite(siteId);
    const result = await change(store.state);
    await store.save(this.outbox);
    await transaction.flush();
    return result;
  }
}
