import type { Hl7Header, InterpretedHl7 } from '#hl7';
import type { IncomingMessage } from '../intake/intake.types.js';

export function formatSender({ application, facility }: Hl7Header): string {
  return `${application}|${facility}`;
}

export function toIncomingMessage({ header, message, characterSet, bytes, update }: InterpretedHl7): IncomingMessage {
  const { controlId, type } = header;
  const sender = message ? formatSender(header) : '';
  return { format: 'hl7', controlId, type, sender, characterSet, body: bytes, update };
}
