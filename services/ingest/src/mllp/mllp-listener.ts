import { once } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';
import { Injectable } from '@nestjs/common';
import { getErrorMessage } from '#input';
import { toListenError, Log, Metrics, Settings } from '#platform';
import type { ActiveFeed } from '../feeds/feed-directory.js';
import { createAddressFilter } from './address-filter.js';
import { FrameResponder } from './frame-responder.js';
import { MllpConnection } from './mllp-connection.js';
import { createMllpServer } from './mllp-server.js';

const MEGABYTE = 2 ** 20;
/** All connections together may hold this many frames of the largest size. */
const MAX_BUFFERED_FRAMES = 4;

/** The MLLP ports of this process: the common one, and those of feeds that have their own. */
@Injectable()
export class MllpListener {
  /** The common port, once it is open. */
  port = 0;
  /** The error for each feed port that could not be opened. */
  readonly portErrors = new Map<number, string>();
  private readonly servers = new Map<number, Server>();
  private readonly sockets = new Set<Socket>();
  private readonly connections = new Map<MllpConnection, number>();
  private readonly isAllowed: ReturnType<typeof createAddressFilter>;
  private readonly refusals: ReturnType<Metrics['getCounter']>;
  private feedPorts = new Set<number>();
  private lastRefusal = '';
  private bufferedBytes = 0;

  constructor(
    private readonly responder: FrameResponder,
    private readonly settings: Settings,
    private readonly log: Log,
    metrics: Metrics,
  ) {
    this.isAllowed = createAddressFilter(settings.env.DRAGOMAN_MLLP_ALLOW);
    this.refusals = metrics.getCounter('mllp_refused_total', 'MLLP connections refused', ['reason']);
    metrics.getGauge('mllp_connections', 'Open MLLP connections', [], (gauge) => gauge.set(this.connections.size));
  }

  async start(): Promise<void> {
    const { DRAGOMAN_MLLP_HOST: host, DRAGOMAN_MLLP_PORT: port } = this.settings.env;
    this.port = await this.listen(port).catch((error: unknown) => {
      throw toListenError(error, 'MLLP', host, port);
    });
  }

  /** Opens the ports that feeds ask for, and closes those that none does any more. */
  async syncFeedPorts(feeds: ActiveFeed[]): Promise<void> {
    this.feedPorts = new Set(feeds.flatMap(({ kind, route }) => (kind === 'hl7' && route.port) || []));
    for (const port of this.servers.keys())
      if (port !== this.port && !this.feedPorts.has(port)) await this.closePort(port);
    for (const port of [...this.feedPorts].filter((feedPort) => !this.servers.has(feedPort))) {
      try {
        await this.listen(port);
        this.portErrors.delete(port);
      } catch (error) {
        if (!this.portErrors.has(port)) this.log.error("a feed's MLLP port cannot be opened", { port, error });
        this.portErrors.set(port, getErrorMessage(error));
      }
    }
  }

  /** A connection to the common port counts for a feed once it has sent one of its messages. */
  countConnections({ siteId, id, route }: ActiveFeed): number {
    const isDedicatedPort = (port: number) => port === route.port && route.senders.length === 0;
    return [...this.connections].filter(([{ feeds }, port]) => isDedicatedPort(port) || feeds.has(`${siteId}/${id}`))
      .length;
  }

  /** Answers every message that has been read, then closes. */
  async stop(): Promise<void> {
    await Promise.all([...this.servers.keys()].map((port) => this.closePort(port)));
    for (const socket of this.sockets) socket.destroy();
  }

  private async listen(requestedPort: number): Promise<number> {
    const { env } = this.settings;
    const server = createMllpServer(env, {
      shouldAdmit: (socket) => this.admitSocket(socket),
      onConnection: (socket) => this.handleConnection(socket),
      onFailedHandshake: (error) =>
        this.recordRefusal('tls', { error: (error as NodeJS.ErrnoException).code ?? error }),
    });
    await once(server.listen(requestedPort, env.DRAGOMAN_MLLP_HOST), 'listening');
    server.on('error', (error) => this.log.error('the MLLP listener failed to accept', { error }));
    const { port } = server.address() as AddressInfo;
    this.servers.set(port, server);
    this.log.info('listening for HL7', { host: env.DRAGOMAN_MLLP_HOST, port, tls: !!env.DRAGOMAN_MLLP_TLS_CERT });
    return port;
  }

  private async closePort(port: number): Promise<void> {
    this.servers.get(port)?.close();
    this.servers.delete(port);
    await Promise.all(
      [...this.connections]
        .filter(([, connectionPort]) => connectionPort === port)
        .map(([connection]) => connection.drainAndClose()),
    );
  }

  private admitSocket(socket: Socket): boolean {
    const address = socket.remoteAddress;
    if (!this.isAllowed(address)) return this.recordRefusal('address', { address });
    if (this.sockets.size >= this.settings.env.DRAGOMAN_MLLP_MAX_CONNECTIONS)
      return this.recordRefusal('limit', { address });
    this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    return true;
  }

  private recordRefusal(reason: 'address' | 'limit' | 'tls', fields: Record<string, unknown>): false {
    this.refusals.inc({ reason });
    // Log identical consecutive refusals once.
    const refusal = JSON.stringify([reason, fields]);
    if (refusal !== this.lastRefusal) this.log.warn('an MLLP connection was refused', { reason, ...fields });
    this.lastRefusal = refusal;
    return false;
  }

  private handleConnection(socket: Socket): void {
    const { env } = this.settings;
    const port = socket.localPort ?? 0;
    // The port was closed during the TLS handshake.
    if (!this.servers.has(port)) return void socket.destroy();
    const maxFrameBytes = env.DRAGOMAN_MLLP_MAX_FRAME_MB * MEGABYTE;
    const connection = new MllpConnection(socket, {
      maxFrameBytes,
      stallMs: env.DRAGOMAN_MLLP_STALL_SECONDS * 1000,
      respond: (frame) => this.responder.respond(frame, this.feedPorts.has(port) ? port : undefined),
      trackBufferedBytes: (bytes) => (this.bufferedBytes += bytes) <= MAX_BUFFERED_FRAMES * maxFrameBytes,
      log: this.log.child({ address: socket.remoteAddress }),
    });
    this.connections.set(connection, port);
    void connection.closed.then(() => this.connections.delete(connection));
  }
}
