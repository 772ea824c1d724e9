import { ChevronLeft, ChevronRight } from 'lucide-react';
import { useEffect, useRef } from 'react';
import { useSearchParams } from 'react-router';
import { addDays } from '#time';
import { isDate } from '../text/time-format';
import { Button } from './button';

interface DateParam {
  date: string;
  choose: (date: string) => void;
}

/** Keeps a date in the query string. Without one it follows `defaultDate`, which can change at midnight. */
export function useDateParam(defaultDate: string, name = 'date'): DateParam {
  const [search, setSearch] = useSearchParams();
  const requestedDate = search.get(name);
  const choose = (date: string) => {
    const next = new URLSearchParams(search);
    if (date === defaultDate) next.delete(name);
    else next.set(name, date);
    setSearch(next, { replace: true });
  };
  return { date: isDate(requestedDate) ? requestedDate : defaultDate, choose };
}

/** An uncontrolled date input that reports only complete, valid dates. */
export function DateInput({ date, choose, label }: DateParam & { label: string }) {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (input.current && input.current.value !== date) input.current.value = date;
  }, [date]);
  return (
    <input
      ref={input}
      type="date"
      aria-label={label}
      min="2000-01-01"
      max="2199-12-31"
      onChange={({ target }) => isDate(target.value) && choose(target.value)}
      onBlur={({ target }) => (target.value = date)}
    />
  );
}

export function DateStepper({ date, choose }: DateParam) {
  return (
    <div className="stepper" data-repeatable>
      <Button icon={ChevronLeft} aria-label="Previous day" onClick={() => choose(addDays(date, -1))} />
      <DateInput label="Date" date={date} choose={choose} />
      <Button icon={ChevronRight} aria-label="Next day" onClick={() => choose(addDays(date, 1))} />
    </div>
  );
}
