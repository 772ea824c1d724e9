import type { ReactNode } from 'react';

export function Figures({ children }: { children: ReactNode }) {
  return <dl className="figures">{children}</dl>;
}

export function Figure({ label, value, children }: { label: string; value: ReactNode; children?: ReactNode }) {
  return (
    <div>
      <dt>{label}</dt>
      <dd className="figure-value">{value}</dd>
      {children && <dd className="aside">{children}</dd>}
    </div>
  );
}
