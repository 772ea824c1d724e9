import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { Readable } from 'node:stream';
import { waitUntil } from '#test/wait-until';
import type { Installation } from '#test/installation';
import { JournalRow } from '#tables/ingest';
import { FeedImporter, MllpListener } from '../index.js';

export * from '../../../../libs/hl7/src/testing/sample-messages.js';

let siteCount = 0;

/** A site of its own within an installation, and the requests that its events add up to. */
export async function createSite(installation: Installation, feeds = []) {
  const siteId = `site-${++siteCount}`;
  await installation.sites.save({ id: siteId, name: siteId, timeZone: 'America/Chicago' });
  await installation.feeds.save(
    siteId,
    feeds.map((feed) => ({ id: 'adt', name: 'ADT', kind: 'hl7', ...feed })),
  );
  const getImporter = () => installation.host.get('ingest', FeedImporter);
  const site = {
    siteId,
    /** In one transaction. */
    import: (messages: string[]) => getImporter().importHl7(messages, { siteId }),
    /** A transaction each. */
    async send(...messages: string[]) {
      for (const message of messages) await site.import([message]);
    },
    async sendFhir(...resources: object[]) {
      for (const resource of resources) {
        await getImporter().importFhir(() => Readable.from([Buffer.from(JSON.stringify(resource))]), 'test', {
          siteId,
        });
      }
    },
    async events(type = 'request.changed') {
      const rows = await installation.dataSource.query(
        'SELECT envelope FROM event_outbox WHERE site_id = $1 AND type = $2 ORDER BY sequence',
        [siteId, type],
      );
      return rows.map(({ envelope }) => JSON.parse(envelope));
    },
    /** The latest state of each, by location and start. Those that were withdrawn are left out. */
    async requests() {
      const latest = new Map((await site.events()).map(({ data }) => [data.requestId, data]));
      const order = ({ location, start }) => `${location} ${start}`;
      return [...latest.values()]
        .filter(({ status }) => status !== 'deleted')
        .sort((left, right) => order(left).localeCompare(order(right)));
    },
    journal: () => installation.dataSource.manager.find(JournalRow, { where: { siteId }, order: { id: 'ASC' } }),
  };
  return site;
}

export const frameMessage = (message: string) => `\v${message}\x1c\r`;

export function getMllpPort({ host }: Pick<Installation, 'host'>): number {
  return host.get('ingest', MllpListener).port;
}

/** A sender that keeps every reply. */
export class MllpTestSender {
  readonly closed: Promise<void>;
  private received = '';

  constructor(readonly socket: Socket) {
    socket.on('data', (chunk) => (this.received += chunk)).on('error', () => undefined);
    this.closed = new Promise((resolve) => socket.on('close', () => resolve()));
  }

  static async connect(port: number): Promise<MllpTestSender> {
    const sender = new MllpTestSender(connect({ port, host: '127.0.0.1', noDelay: true }));
    await once(sender.socket, 'connect');
    return sender;
  }

  /** Each as `AA C1`. */
  get replies(): string[] {
    return [...this.received.matchAll(/\rMSA\|(\w+)\|([^|\r]*)/g)].map(([, code, controlId]) => `${code} ${controlId}`);
  }

  async waitFor(count: number): Promise<string[]> {
    await waitUntil(() => expect(this.replies.length).toBeGreaterThanOrEqual(count));
    return this.replies;
  }

  /** Returns the acknowledgement code. */
  async send(message: string): Promise<string> {
    const count = this.replies.length + 1;
    this.socket.write(frameMessage(message));
    return (await this.waitFor(count))[count - 1].slice(0, 2);
  }
}
