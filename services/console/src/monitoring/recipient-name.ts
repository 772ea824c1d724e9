import type { Delivery } from '#tables/notifier';

type Named = { id: string; name: string };

/** Returns the recipient's display name, or `recipientId` if the recipient is no longer in `roster` or `agencies`. */
export function getRecipientName(
  { recipientKind, recipientId, content }: Delivery,
  roster: readonly Named[],
  agencies: readonly Named[],
): string {
  if (recipientKind === 'it') return 'IT';
  if (recipientKind === 'coordinator') return 'Coordinator';
  const substitute = 'substitute' in content.data ? content.data.substitute : null;
  const recipients = recipientKind === 'agency' ? agencies : roster;
  return substitute?.name ?? recipients.find(({ id }) => id === recipientId)?.name ?? recipientId;
}
