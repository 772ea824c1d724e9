import { Download, LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';

interface Props extends ComponentProps<'button'> {
  variant?: 'primary' | 'danger' | 'quiet' | 'plain' | 'link';
  small?: boolean;
  icon?: LucideIcon;
  busy?: boolean;
  /** Visually hidden text after the label, to distinguish buttons with the same label for screen readers. */
  about?: string;
}

/** It stays focusable while busy or disabled, so that a keyboard user keeps their place. */
export function Button({
  variant = 'plain',
  small,
  icon: Icon,
  busy,
  disabled,
  about,
  children,
  onClick,
  ...rest
}: Props) {
  const isInactive = busy || disabled;
  return (
    <button
      type="button"
      className={`button ${variant}${small ? ' small' : ''}`}
      aria-disabled={isInactive}
      onClick={isInactive ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {busy ? <LoaderCircle className="spin" aria-hidden /> : Icon && <Icon aria-hidden />}
      {children}
      {about && <span className="visually-hidden"> {about}</span>}
    </button>
  );
}

export function DownloadLink({ href, children }: { href: string; children: string }) {
  return (
    <a className="button plain" href={href} download>
      <Download aria-hidden />
      {children}
    </a>
  );
}
