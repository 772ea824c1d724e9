import { LRUCache } from 'lru-cache';
import type { FeedSettings } from '#clinical';
import type { ParsedHl7 } from './reading/message.reader.js';
import { encodeText } from './syntax/character-set-decoder.js';
import type { Hl7Segment } from './syntax/hl7-segment.js';
import { Hl7Syntax } from './syntax/hl7-syntax.js';

/** Table 0357. */
const ERROR_NAMES = {
  100: 'Segment sequence error',
  101: 'Required field missing',
  200: 'Unsupported message type',
  207: 'Application internal error',
};
const MAX_MSA_TEXT_LENGTH = 80;
/** Template placeholders for MSH-7, MSH-10 and MSA-2. Escaped text never contains control characters. */
const PLACEHOLDERS = ['\u0011', '\u0012', '\u0013'];
const PLACEHOLDER_PATTERN = new RegExp(PLACEHOLDERS.join('|'), 'g');
const templateCache = new LRUCache<string, string>({ max: 200 });

export interface AcknowledgementOptions {
  style: FeedSettings['acknowledgement'];
  /** Why the message was rejected. Omitted for an accepted message. */
  fault?: {
    reason: string;
    code: keyof typeof ERROR_NAMES;
    /** True for a transient fault on this side, so the sender may retry the same message. */
    isTransient?: boolean;
  };
  controlId: string;
  now: Date;
}

/**
 * Builds the ACKs for `received`: usually one, none if MSH-15 and MSH-16 ask for none, or two in `commit-and-
 * application` style.
 */
export function buildAcknowledgements(received: ParsedHl7, options: AcknowledgementOptions): Buffer[] {
  const syntax = received.message?.syntax ?? Hl7Syntax.standard;
  const time = `${options.now.toISOString().slice(0, 19).replace(/\D/g, '')}+0000`;
  return selectAcknowledgementCodes(received.message?.header, options).map((code, index) => {
    const substitutions = [time, options.controlId + 'A'.repeat(index), received.header.controlId];
    const reply = getTemplate(received, code, options.fault).replace(PLACEHOLDER_PATTERN, (placeholder) =>
      syntax.escape(substitutions[PLACEHOLDERS.indexOf(placeholder)]),
    );
    return encodeText(reply, received.characterSet);
  });
}

/** Returns the cached ACK template. Building one is slow, and a sender's ACKs differ only in time and control ids. */
function getTemplate(received: ParsedHl7, code: string, fault: AcknowledgementOptions['fault']): string {
  const { message, header } = received;
  const copied = [3, 4, 5, 6, 11, 12, 18].map((field) => message?.header.getRaw(field));
  const key = JSON.stringify([message?.syntax.delimiters, copied, header.type, code, fault]);
  const template = templateCache.get(key) ?? buildTemplate(received, code, fault);
  templateCache.set(key, template);
  return template;
}

function selectAcknowledgementCodes(
  header: Hl7Segment | undefined,
  { style, fault }: AcknowledgementOptions,
): string[] {
  const isHeaderFault = fault !== undefined && (!header || fault.code === 200);
  const application = !fault ? 'AA' : isHeaderFault || fault.isTransient ? 'AR' : 'AE';
  const commit = !fault ? 'CA' : isHeaderFault ? 'CR' : 'CE';
  const [commitCondition, applicationCondition] = [15, 16].map((field) => header?.getText(field).toUpperCase() ?? '');
  if (style === 'original' || !['AL', 'NE', 'ER', 'SU'].includes(commitCondition)) return [application];

  const isRequested = (condition: string) => condition !== 'NE' && condition !== (fault ? 'SU' : 'ER');
  if (!isRequested(commitCondition)) return isRequested(applicationCondition) ? [application] : [];
  // A sender with one message in flight would mistake a second ACK for that of its next message.
  const sendsBoth = style === 'commit-and-application' && !fault && isRequested(applicationCondition || 'NE');
  return sendsBoth ? [commit, application] : [commit];
}

function buildTemplate(received: ParsedHl7, code: string, fault: AcknowledgementOptions['fault']): string {
  const syntax = received.message?.syntax ?? Hl7Syntax.standard;
  const header = received.message?.header;
  const reply = syntax.createMessage();
  const setField = (path: string, text: string | undefined) => text && reply.set(path, syntax.escape(text));
  const copyField = (from: number, to: number) =>
    [1, 2, 3].forEach((component) => setField(`MSH.${to}.${component}`, header?.getText(from, component)));
  const version = header?.getText(12) || '2.5.1';

  if (header?.getText(5) || header?.getText(5, 2)) copyField(5, 3);
  else setField('MSH.3', 'DRAGOMAN');
  copyField(6, 4);
  copyField(3, 5);
  copyField(4, 6);
  reply.set('MSH.7', PLACEHOLDERS[0]);
  setField('MSH.9.1', 'ACK');
  setField('MSH.9.2', received.header.type.split('^').at(1));
  // The structure component came with 2.3.1.
  if (version >= '2.3.1') setField('MSH.9.3', 'ACK');
  reply.set('MSH.10', PLACEHOLDERS[1]);
  setField('MSH.11', header?.getText(11) || 'P');
  setField('MSH.12', version);
  setField('MSH.18', header?.getText(18));
  setField('MSA.1', code);
  reply.set('MSA.2', PLACEHOLDERS[2]);
  if (fault) {
    setField('MSA.3', fault.reason.slice(0, MAX_MSA_TEXT_LENGTH));
    // Before 2.5 the code was the fourth component of ERR-1.
    const [codePath, hasErr3] = version >= '2.5' ? ['ERR.3', true] : ['ERR.1.4', false];
    [String(fault.code), ERROR_NAMES[fault.code], 'HL70357'].forEach((text, index) =>
      setField(`${codePath}.${index + 1}`, text),
    );
    if (hasErr3) setField('ERR.4', 'E');
    if (hasErr3) setField('ERR.8', fault.reason);
  }
  return `${reply.toRaw()}\r`;
}
