import { once } from 'node:events';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { findFreePort } from './scratch.js';

export interface ReceivedMail {
  to: string[];
  subject: string;
  messageId: string;
  text: string;
  html: string;
  attachments: { filename: string; contentType: string; text: string }[];
  raw: string;
}

/** A real SMTP server on loopback. `options` go to `smtp-server`, for TLS or to refuse a recipient. */
export async function startMailServer(options: object = {}, beforeReply?: (mail: ReceivedMail) => unknown) {
  const port = await findFreePort();
  const received: ReceivedMail[] = [];
  let server;

  async function receive(stream, session) {
    const raw = Buffer.concat(await stream.toArray());
    const mail = await simpleParser(raw);
    received.push({
      to: session.envelope.rcptTo.map(({ address }) => address),
      subject: mail.subject,
      messageId: mail.messageId,
      text: mail.text ?? '',
      html: mail.html || '',
      attachments: mail.attachments.map(({ filename, contentType, content }) => ({
        filename,
        contentType,
        text: content.toString(),
      })),
      raw: raw.toString(),
    });
    await beforeReply?.(received.at(-1));
  }

  async function start() {
    server = new SMTPServer({
      authOptional: true,
      disableReverseLookup: true,
      disabledCommands: ['STARTTLS'],
      closeTimeout: 50,
      onData: (stream, session, done) => receive(stream, session).then(() => done(), done),
      ...options,
    });
    // A sender that is killed resets its connection.
    server.on('error', () => undefined);
    await once(server.listen(port, '127.0.0.1'), 'listening');
  }

  await start();
  return {
    url: `smtp://127.0.0.1:${port}`,
    port,
    received,
    to: (address: string) => received.filter((mail) => mail.to.includes(address)),
    start,
    stop: () => new Promise((resolve) => server.close(resolve)),
  };
}
