import type { Command } from 'commander';
import { MasterKeys } from '#database';
import { JournalRekeyer } from '#services/ingest';
import { withRuntime } from '../host/runtime.js';
import { withServices } from '../host/service-host.js';
import { printResult } from '../output.js';
import { showStage } from '../command-progress.js';

export async function rotateKeys(command: Command): Promise<void> {
  const result = await withRuntime(
    async (runtime) => {
      const { currentId } = await runtime.keyring.rotate();
      const messages = await withServices(runtime, ['ingest'], async (host) => {
        const rekeyer = host.get('ingest', JournalRekeyer);
        let total = 0;
        for (let done = await rekeyer.rekeyBatch(); done > 0; done = await rekeyer.rekeyBatch()) {
          total += done;
          showStage(`Encrypted ${total} messages again`);
        }
        return total;
      });
      const masterKeys = new MasterKeys(runtime.settings);
      return { dataKey: currentId, messages, keyFile: masterKeys.areConfigured ? null : masterKeys.file };
    },
    { access: 'update' },
  );
  printResult(command, result, ({ dataKey, messages, keyFile }) => {
    const master = keyFile
      ? `The new master key is in ${keyFile}.`
      : 'Only the first key in DRAGOMAN_ENCRYPTION_KEYS is needed now.';
    return `Encrypted ${messages} messages again, under data key ${dataKey}.\n${master} Earlier backups still need their own key.`;
  });
}
