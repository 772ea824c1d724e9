import type { EventData } from '#events';
import type { DeliveryChannel } from '#tables/notifier';

const CHANNEL_NAMES = { email: 'Email', sms: 'SMS', webhook: 'A webhook' };

export function buildChannelDownAlert(
  channel: DeliveryChannel,
  cause: string,
  at: string,
  advice = channel === 'sms'
    ? 'Until that is fixed, texts go by email to those who have an address.'
    : 'Messages wait until that is fixed.',
): EventData<'alert.changed'> {
  return {
    key: `channel-down:${channel}`,
    state: 'firing',
    audience: 'it',
    summary: `${CHANNEL_NAMES[channel]} is not going out`,
    detail: `Cause: ${cause}.\n\n${advice}`,
    at,
  };
}
