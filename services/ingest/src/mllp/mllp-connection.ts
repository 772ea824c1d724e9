import type { Socket } from 'node:net';
import { frameMessage, type MllpFrame, MllpFramer } from '#hl7';
import type { Log } from '#platform';
import type { ActiveFeed } from '../feeds/feed-directory.js';
import type { FrameResponse } from './frame-responder.js';

/** Reading stops while this many frames wait for their commit. */
const MAX_FRAMES_IN_FLIGHT = 256;
const LINGER_MS = 2000;

export interface ConnectionOptions {
  maxFrameBytes: number;
  stallMs: number;
  respond: (frame: MllpFrame) => Promise<FrameResponse>;
  /** Adds `deltaBytes` to the total buffered by all connections. Returns false if that total exceeds the limit. */
  trackBufferedBytes: (deltaBytes: number) => boolean;
  log: Log;
}

/** One sender's connection. Frames are stored concurrently and answered in order. */
export class MllpConnection {
  /** The feeds for which this connection has sent messages, keyed by site and feed id. */
  readonly feeds = new Map<string, ActiveFeed>();
  readonly closed: Promise<void>;
  private readonly framer: MllpFramer;
  private pendingReplies: Promise<void> = Promise.resolve();
  private framesInFlight = 0;
  private bytesInFlight = 0;
  private trackedBytes = 0;
  private accepting = true;
  private isClosing = false;

  constructor(
    private readonly socket: Socket,
    private readonly options: ConnectionOptions,
  ) {
    this.framer = new MllpFramer(options.maxFrameBytes);
    this.closed = new Promise((resolve) => socket.once('close', () => resolve(this.pendingReplies)));
    void this.closed.then(() => options.trackBufferedBytes(-this.trackedBytes));
    socket.setTimeout(options.stallMs);
    socket.on('data', (chunk: Buffer) => this.onData(chunk));
    socket.on('drain', () => this.applyBackpressure());
    socket.on('timeout', () => this.onIdleTimeout());
    socket.on('end', () => void this.drainAndClose());
    socket.on('error', (error) => options.log.debug('an MLLP connection failed', { error }));
  }

  /** Stops reading, sends the pending acknowledgements, and closes. */
  async drainAndClose(): Promise<void> {
    this.accepting = false;
    await this.pendingReplies;
    this.close();
    await this.closed;
  }

  private onData(chunk: Buffer): void {
    if (!this.accepting) return;
    const hadStrays = this.framer.strayBytes > 0;
    for (const frame of this.framer.push(chunk)) this.handleFrame(frame);
    if (!hadStrays && this.framer.strayBytes > 0) this.options.log.warn('bytes outside an MLLP frame were skipped');
    // Over the memory limit, close only connections whose frame spans several chunks.
    if (!this.updateTrackedBytes() && this.framer.bufferedBytes > chunk.length) {
      this.options.log.warn('closing an MLLP connection: too many large frames are arriving at once');
      void this.drainAndClose();
    }
    this.applyBackpressure();
  }

  private handleFrame(frame: MllpFrame): void {
    this.framesInFlight++;
    this.bytesInFlight += frame.bytes.length;
    this.pendingReplies = Promise.all([this.options.respond(frame), this.pendingReplies]).then(([response]) => {
      this.framesInFlight--;
      this.bytesInFlight -= frame.bytes.length;
      this.writeResponse(response);
      this.updateTrackedBytes();
      this.applyBackpressure();
    });
  }

  private writeResponse({ replies, closeConnection, feed }: FrameResponse): void {
    if (feed) this.feeds.set(`${feed.siteId}/${feed.id}`, feed);
    // A later acknowledgement would look like that of the message that was not stored.
    if (this.isClosing || !this.socket.writable) return;
    for (const reply of replies) this.socket.write(frameMessage(reply));
    this.isClosing = closeConnection;
    if (closeConnection) void this.drainAndClose();
  }

  private updateTrackedBytes(): boolean {
    const change = this.framer.bufferedBytes + this.bytesInFlight - this.trackedBytes;
    this.trackedBytes += change;
    return this.options.trackBufferedBytes(change);
  }

  private applyBackpressure(): void {
    const isBusy = this.framesInFlight >= MAX_FRAMES_IN_FLIGHT || this.bytesInFlight >= this.options.maxFrameBytes;
    if (this.accepting && (isBusy || this.socket.writableNeedDrain)) this.socket.pause();
    else this.socket.resume();
  }

  /** Closes a connection that stalls inside a frame or does not read its replies. An idle one stays open. */
  private onIdleTimeout(): void {
    if (this.framesInFlight > 0 || !(this.framer.isInsideFrame || this.socket.writableNeedDrain)) return;
    this.options.log.warn('closing an MLLP connection: the sender has stalled');
    void this.drainAndClose();
  }

  /** Closing with bytes unread would reset the connection, and the sender could lose the last replies. */
  private close(): void {
    if (this.socket.destroyed) return;
    const timer = setTimeout(() => this.socket.destroy(), LINGER_MS);
    this.socket.once('close', () => clearTimeout(timer));
    this.socket.end().resume();
  }
}
