import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { frameMessage, MllpFramer, parseHl7 } from '#hl7';
import type { ChartReceiver } from '#reference';
import { ChartWriteError } from './chart.types.js';

const MAX_REPLY_BYTES = 1 << 20;

export interface Acknowledgement {
  /** MSA-1. */
  code: string;
  /** From table 0357, if the receiver gives one. */
  error: string;
}

// node-hl7-client's own connection hides a refused or closed socket and sends again by itself. Here it matters most
// whether a message may have left, so the library only builds and parses.

export async function connectToReceiver({ host, port, tls, timeoutSeconds }: ChartReceiver): Promise<Socket> {
  const socket = tls ? connectSecurely({ host, port, ...(!isIP(host) && { servername: host }) }) : connect(port, host);
  // Prevents an unhandled error event. The next read or write reports the failure.
  socket.on('error', () => undefined);
  try {
    await once(socket, tls ? 'secureConnect' : 'connect', { signal: AbortSignal.timeout(toTimeoutMs(timeoutSeconds)) });
    return socket;
  } catch (error) {
    socket.destroy();
    const { name, code = name } = error as NodeJS.ErrnoException;
    const cause = name === 'AbortError' ? `no connection within ${timeoutSeconds} s` : code;
    throw new ChartWriteError('unreachable', `${host}:${port} cannot be reached${tls ? ' with TLS' : ''} (${cause})`);
  }
}

/** Sends one message and waits for the acknowledgement that names it. */
export async function sendAndAwaitAcknowledgement(
  socket: Socket,
  { controlId, bytes }: { controlId: string; bytes: Buffer },
  { host, port, timeoutSeconds }: ChartReceiver,
): Promise<Acknowledgement> {
  const framer = new MllpFramer(MAX_REPLY_BYTES);
  let failureReason = 'closed the connection without an acknowledgement';
  const timer = setTimeout(() => {
    failureReason = `did not acknowledge the message within ${timeoutSeconds} s`;
    socket.destroy();
  }, toTimeoutMs(timeoutSeconds));
  try {
    socket.write(frameMessage(bytes));
    for await (const chunk of socket) {
      for (const frame of framer.push(chunk as Buffer)) {
        const { message } = parseHl7(frame.bytes);
        const [msa, err] = [message?.findSegment('MSA'), message?.findSegment('ERR')];
        const code = msa?.getText(1).toUpperCase() ?? '';
        // A receiver that cannot parse a message rejects it with an empty MSA-2. This connection carries no other.
        const isOwnReply = msa?.getText(2) === controlId || (!msa?.getText(2) && !code.endsWith('A'));
        if (!isOwnReply || !/^[AC][AER]$/.test(code)) continue;
        // Before 2.5 the code was the fourth component of ERR-1.
        return { code, error: [err?.getText(3), err?.getText(1, 4)].find((text) => /^\d{3}$/.test(text ?? '')) ?? '' };
      }
    }
  } catch {
    // A connection reset is reported as a close.
  } finally {
    clearTimeout(timer);
  }
  throw new ChartWriteError('unanswered', `${host}:${port} ${failureReason}`);
}

function toTimeoutMs(seconds: number): number {
  return Math.ceil(seconds * 1000);
}
