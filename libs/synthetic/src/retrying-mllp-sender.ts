import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { sleep } from '#platform';

const ACK_TIMEOUT_MS = 30_000;

/** Behaves as a hospital's interface engine does: one message in flight, sent again until it is accepted. */
export class RetryingMllpSender {
  acknowledged = 0;
  resends = 0;
  private socket: Socket | null = null;
  private closed = false;

  constructor(
    private readonly port: number,
    private readonly host = '127.0.0.1',
  ) {}

  async send(messages: { controlId: string; text: string }[], gapMs = 0): Promise<void> {
    for (const { controlId, text } of messages) {
      while (!(await this.sendAndReadAck(text).catch(() => '')).includes(`MSA|AA|${controlId}`)) {
        if (this.closed) return;
        this.socket?.destroy();
        this.socket = null;
        this.resends++;
        await sleep(200);
      }
      this.acknowledged++;
      if (gapMs > 0) await sleep(gapMs);
    }
  }

  close(): void {
    this.closed = true;
    this.socket?.destroy();
  }

  private async sendAndReadAck(text: string): Promise<string> {
    if (!this.socket || this.socket.destroyed) {
      this.socket = connect(this.port, this.host).on('error', () => undefined);
      await once(this.socket, 'connect');
    }
    const { socket } = this;
    const timeout = setTimeout(() => socket.destroy(), ACK_TIMEOUT_MS).unref();
    socket.write(`\x0b${text}\x1c\r`);
    let reply = '';
    for await (const chunk of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((reply += chunk.toString()).includes('\x1c')) break;
    }
    clearTimeout(timeout);
    return reply;
  }
}
