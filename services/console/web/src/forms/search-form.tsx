import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../ui/button';

export function SearchForm({ onSearch, children }: { onSearch: () => void; children: ReactNode }) {
  return (
    <form
      className="toolbar search"
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        onSearch();
      }}
    >
      {children}
      <Button type="submit" variant="primary" icon={Search}>
        Search
      </Button>
    </form>
  );
}
