import { X } from 'lucide-react';
import { createContext, type ReactNode, use, useCallback, useEffect, useState } from 'react';
import { Button } from './button';
import { Notice } from './notice';
import type { Tone } from './status-badge';

const SUCCESS_TOAST_MS = 6000;
const ToastContext = createContext<(tone: Tone, text: string) => void>(() => undefined);
export const useToast = () => use(ToastContext);

/** Shows the result of the last action. Only a success toast closes by itself. */
export function ToastProvider({ children }: { children: ReactNode }) {
  const [toast, setToast] = useState<{ tone: Tone; text: string } | null>(null);
  const show = useCallback((tone: Tone, text: string) => setToast({ tone, text }), []);
  useEffect(() => {
    if (toast?.tone !== 'good') return;
    const timer = setTimeout(() => setToast(null), SUCCESS_TOAST_MS);
    return () => clearTimeout(timer);
  }, [toast]);
  return (
    <ToastContext value={show}>
      {children}
      <div className="toast" role="status">
        {toast && (
          <Notice
            tone={toast.tone}
            actions={<Button variant="quiet" small icon={X} aria-label="Dismiss" onClick={() => setToast(null)} />}
          >
            {toast.text}
          </Notice>
        )}
      </div>
    </ToastContext>
  );
}
