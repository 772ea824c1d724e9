export interface EmailTable {
  caption?: string;
  header: string[];
  /** A line feed in a cell is where HTML breaks the line. */
  rows: string[][];
}

/** Structured email content, rendered as both text and HTML. */
export interface EmailContent {
  sender: string;
  tone: 'plain' | 'warning' | 'good';
  heading: string;
  paragraphs: string[];
  facts: [label: string, value: string][];
  tables: EmailTable[];
  notes: string[];
  action: { label: string; url: string } | null;
  footer: string;
}

export interface EmailAttachment {
  filename: string;
  contentType: string;
  content: string;
}

/** One message in the form that each channel needs. */
export interface OutboundMessage {
  subject: string;
  email: EmailContent;
  attachments: EmailAttachment[];
  /** A calendar invitation, which mail programs show as such. */
  invitation?: { method: string; content: string };
  /** Absent for recipients who cannot choose SMS. */
  sms?: string;
  webhook: { type: string; data: object };
}
