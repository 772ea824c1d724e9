import { createRequire } from 'node:module';
import type * as PromClient from 'prom-client';
import type { Counter, Gauge, Histogram, Registry } from 'prom-client';

const require = createRequire(import.meta.url);
/** Loaded on first use, since most commands record no metric. */
const loadClient = () => require('prom-client') as typeof PromClient;

const DEFAULT_BUCKETS_SECONDS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 5, 30, 120];

/** One process's Prometheus metrics. Names get the prefix `dragoman_`; a repeated `name` returns the same metric. */
export class Metrics {
  private createdRegistry: Registry | undefined;

  get registry(): Registry {
    return (this.createdRegistry ??= new (loadClient().Registry)());
  }

  getCounter(name: string, help: string, labelNames: string[] = []): Counter {
    return this.getOrCreate(name, (common) => new (loadClient().Counter)({ ...common, help, labelNames }));
  }

  /** `collect` refreshes the gauge at each scrape. If it fails the gauge is left out, so it never shows stale values. */
  getGauge(name: string, help: string, labelNames: string[] = [], collect?: (gauge: Gauge) => unknown): Gauge {
    async function refresh(this: Gauge): Promise<void> {
      this.reset();
      try {
        await collect?.(this);
      } catch {
        this.reset();
        // Without labels, a reset gauge would read 0.
        this.remove({});
      }
    }
    return this.getOrCreate(
      name,
      (common) => new (loadClient().Gauge)({ ...common, help, labelNames, collect: collect && refresh }),
    );
  }

  getHistogram(name: string, help: string, labelNames: string[] = [], buckets = DEFAULT_BUCKETS_SECONDS): Histogram {
    return this.getOrCreate(name, (common) => new (loadClient().Histogram)({ ...common, help, labelNames, buckets }));
  }

  private getOrCreate<T>(name: string, create: (common: { name: string; registers: Registry[] }) => T): T {
    const fullName = `dragoman_${name}`;
    const existing = this.registry.getSingleMetric(fullName) as T | undefined;
    return existing ?? create({ name: fullName, registers: [this.registry] });
  }
}
