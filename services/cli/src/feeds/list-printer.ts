import { once } from 'node:events';
import type { Command } from 'commander';
import { formatTable, isJsonOutput } from '../output.js';

const PAGE_SIZE = 1000;

export interface ListLayout<Item> {
  header: string[];
  toRow: (item: Item, position: number) => (string | number | null)[];
  whenEmpty: string;
}

/** Prints a list of any length a page at a time: one JSON array with `--json`, else tables. */
export async function printList<Item>(command: Command, items: AsyncIterable<Item>, layout: ListLayout<Item>) {
  const json = isJsonOutput(command);
  let printed = 0;
  let page: Item[] = [];
  const flush = async () => {
    if (page.length === 0) return;
    const formatRows = () => page.map((item, index) => layout.toRow(item, printed + index + 1));
    const formatJsonElements = () => JSON.stringify(page, null, 2).slice(1, -2);
    await write(
      json ? (printed === 0 ? '[' : ',') + formatJsonElements() : `${formatTable(layout.header, formatRows())}\n`,
    );
    printed += page.length;
    page = [];
  };
  for await (const item of items) {
    if (page.push(item) === PAGE_SIZE) await flush();
    if (isPipeClosed) return;
  }
  await flush();
  if (printed === 0) await write(json ? '[]\n' : `${layout.whenEmpty}\n`);
  else if (json) await write('\n]\n');
}

let isPipeClosed = false;

async function write(text: string): Promise<void> {
  if (!isPipeClosed && !process.stdout.write(text))
    await once(process.stdout, 'drain').catch(() => (isPipeClosed = true));
}
