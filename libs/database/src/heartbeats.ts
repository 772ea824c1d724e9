import type { DataSource, EntityManager } from 'typeorm';
import type { ServiceName } from '#platform';

export const HEARTBEAT_INTERVAL_MS = 5000;
const LIVENESS_TIMEOUT_SECONDS = 20;

export interface Heartbeat {
  service: ServiceName;
  instance: string;
  startedAt: Date;
  beatAt: Date;
  alive: boolean;
}

/**
 * Tracks the running instances of each service. Ages use the database's clock, so machines need not agree. A heartbeat
 * far in the future was written while that clock was wrong, and is ignored.
 */
export class HeartbeatRepository {
  constructor(private readonly database: DataSource | EntityManager) {}

  async recordHeartbeats(services: ServiceName[], instance: string): Promise<void> {
    await this.database.query(
      `WITH forgotten AS (
         DELETE FROM heartbeat WHERE service = ANY($1) AND instance <> $2
           AND beat_at NOT BETWEEN now() - interval '1 hour' AND now() + interval '12 hours')
       INSERT INTO heartbeat (service, instance) SELECT unnest($1::text[]), $2
       ON CONFLICT (service, instance) DO UPDATE SET beat_at = now(), stopped = false`,
      [services, instance],
    );
  }

  async stop(instance: string): Promise<void> {
    await this.database.query('UPDATE heartbeat SET stopped = true WHERE instance = $1', [instance]);
  }

  list(): Promise<Heartbeat[]> {
    return this.database.query(
      `SELECT service, instance, started_at AS "startedAt", beat_at AS "beatAt",
              NOT stopped AND beat_at BETWEEN now() - make_interval(secs => $1) AND now() + interval '12 hours' AS alive
       FROM heartbeat ORDER BY service, beat_at DESC`,
      [LIVENESS_TIMEOUT_SECONDS],
    );
  }
}
