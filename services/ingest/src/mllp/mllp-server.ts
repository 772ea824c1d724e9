import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer, type Server as TlsServer } from 'node:tls';
import { InputError, getErrorMessage } from '#input';
import type { Environment } from '#platform';

const HANDSHAKE_TIMEOUT_MS = 15_000;
const KEEP_ALIVE_MS = 60_000;

export interface MllpServerHooks {
  /** Called before any read or TLS handshake. Returning false destroys the socket. */
  shouldAdmit(socket: Socket): boolean;
  onConnection(socket: Socket): void;
  onFailedHandshake(error: Error): void;
}

/** A TCP server that, with a certificate, hands on its connections only once TLS is established. */
export function createMllpServer(env: Environment, hooks: MllpServerHooks): Server {
  const tls = createTls(env)
    ?.on('secureConnection', (socket) => hooks.onConnection(socket))
    .on('tlsClientError', (error, socket) => {
      hooks.onFailedHandshake(error);
      socket.destroy();
    });
  // A sender may close its half as soon as it has sent, and still read the replies.
  const options = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
  return createServer(options, (socket) => {
    if (!hooks.shouldAdmit(socket)) socket.destroy();
    else if (tls) tls.emit('connection', socket);
    else hooks.onConnection(socket);
  });
}

function createTls(env: Environment): TlsServer | undefined {
  const { DRAGOMAN_MLLP_TLS_CERT: cert, DRAGOMAN_MLLP_TLS_KEY: key, DRAGOMAN_MLLP_TLS_CLIENT_CA: ca } = env;
  if (!cert) return undefined;
  try {
    const requestCert = ca !== undefined;
    return createTlsServer({
      cert,
      key,
      ca,
      requestCert,
      minVersion: 'TLSv1.2',
      handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
    });
  } catch (error) {
    throw new InputError(`DRAGOMAN_MLLP_TLS_CERT and DRAGOMAN_MLLP_TLS_KEY cannot be used: ${getErrorMessage(error)}`);
  }
}
