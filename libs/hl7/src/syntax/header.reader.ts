import type { Hl7Message } from './hl7-message.js';

const MAX_LABEL_LENGTH = 199;

/** The identifying MSH fields. All are empty for a message with no usable MSH. */
export interface Hl7Header {
  application: string;
  facility: string;
  controlId: string;
  /** As `ADT^A04`. */
  type: string;
}

export function readHeader(message: Hl7Message | null): Hl7Header {
  if (!message) return { application: '', facility: '', controlId: '', type: '' };
  const { header } = message;
  // Some engines join the parts with an underscore, and before 2.3 the event may stand in EVN alone.
  const [kind, joinedEvent] = header.getText(9).toUpperCase().split('_');
  const event = header.getText(9, 2) || joinedEvent || message.findSegment('EVN')?.getText(1) || '';
  const type = [kind, event.toUpperCase()].filter((code) => /^[A-Z\d]{2,3}$/.test(code));
  return {
    application: (header.getText(3) || header.getText(3, 2)).slice(0, MAX_LABEL_LENGTH),
    facility: (header.getText(4) || header.getText(4, 2)).slice(0, MAX_LABEL_LENGTH),
    controlId: header.getText(10).slice(0, MAX_LABEL_LENGTH),
    type: type[0] === kind ? type.join('^') : '',
  };
}
