import type { ReactNode } from 'react';
import { Brand } from './brand';

/** The frame of pages outside the console: sign-in, and those that a link opens. */
export function StandaloneLayout({ width = 'form', children }: { width?: 'form' | 'reading'; children: ReactNode }) {
  return (
    <div className={`lone lone-${width}`}>
      <header>
        <Brand />
      </header>
      <main>{children}</main>
    </div>
  );
}
