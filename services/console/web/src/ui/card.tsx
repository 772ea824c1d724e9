import { type ReactNode, useId } from 'react';

interface Props {
  /** The target of a URL fragment. */
  anchor?: string;
  title?: string;
  about?: ReactNode;
  actions?: ReactNode;
  /** The content runs to the card's edges, as tables and lists do. */
  flush?: boolean;
  children: ReactNode;
}

export function Card({ anchor, title, about, actions, flush, children }: Props) {
  const id = useId();
  return (
    <section id={anchor} className="card" aria-labelledby={title && id}>
      {title && (
        <header>
          <div>
            <h2 id={id}>{title}</h2>
            {about && <p className="aside">{about}</p>}
          </div>
          {actions && <div className="actions">{actions}</div>}
        </header>
      )}
      <div className={flush ? 'card-flush' : 'card-body stack'}>{children}</div>
    </section>
  );
}
