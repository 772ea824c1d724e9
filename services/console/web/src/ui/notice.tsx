import type { ReactNode } from 'react';
import { ApiRequestError } from '../api/api.client';
import { type Tone, TONE_ICONS } from './status-badge';

interface Props {
  tone: Tone;
  title?: string;
  children?: ReactNode;
  actions?: ReactNode;
  role?: 'alert' | 'status';
}

export function Notice({ tone, title, children, actions, role }: Props) {
  const Icon = TONE_ICONS[tone];
  return (
    <div className={`notice tone-${tone}`}>
      <Icon aria-hidden />
      <div className="notice-text" role={role}>
        {title && <strong>{title}</strong>}
        {children && <div>{children}</div>}
      </div>
      {actions && <div className="actions">{actions}</div>}
    </div>
  );
}

export function FailureNotice({ error, ...rest }: { error: Error } & Pick<Props, 'title' | 'actions'>) {
  return (
    <Notice tone="bad" role="alert" {...rest}>
      {error.message}
      {error instanceof ApiRequestError && error.code === 'internal' && ` Reference for IT: ${error.correlationId}`}
    </Notice>
  );
}
