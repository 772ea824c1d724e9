import { createHmac } from 'node:crypto';
import { ChangeListener, Keyring } from '#database';
import { Settings, WATCHED_TABLES } from '#platform';
import { type Installation, startInstallation } from '#test/installation';
import { waitUntil } from '#test/wait-until';

let installation: Installation;
beforeAll(async () => (installation = await startInstallation()));
afterAll(() => installation.stop());

describe('the schema', () => {
  it('has every column that an entity declares, as nullable as declared', async () => {
    const { dataSource } = installation;
    const stored = await dataSource.query(
      `SELECT table_name || '.' || column_name || ' ' || is_nullable AS column FROM information_schema.columns WHERE table_schema = 'public'`,
    );
    const declared = dataSource.entityMetadatas.flatMap(({ tableName, columns }) =>
      columns.map(({ databaseName, isNullable }) => `${tableName}.${databaseName} ${isNullable ? 'YES' : 'NO'}`),
    );
    expect(declared.length).toBeGreaterThan(100);
    expect(declared.filter((column) => !stored.some((row) => row.column === column))).toEqual([]);
  });

  it('has a change trigger on exactly the watched tables', async () => {
    const rows = await installation.dataSource.query(
      `SELECT DISTINCT tgrelid::regclass::text AS name FROM pg_trigger WHERE tgfoid = 'notify_change'::regproc`,
    );
    expect(rows.map(({ name }) => name).sort()).toEqual(WATCHED_TABLES.toSorted());
  });

  it('reports committed changes to a listener, and those that it missed during an outage', async () => {
    const { dataSource, database, log } = installation;
    const listener = new ChangeListener(dataSource, log);
    const counts = { site: 0, feed: 0 };
    for (const table of ['site', 'feed'] as const) listener.subscribe([table], () => counts[table]++);
    listener.start();
    try {
      await waitUntil(() => expect(counts).toEqual({ site: 1, feed: 1 }));
      await dataSource.query('DELETE FROM feed WHERE false; UPDATE site SET name = name');
      await waitUntil(() => expect(counts).toEqual({ site: 2, feed: 1 }));
      await database.startOutage();
      await waitUntil(() => expect(listener.isConnected).toBe(false));
      await database.endOutage();
      await waitUntil(() => expect(counts).toEqual({ site: 4, feed: 3 }));
    } finally {
      await listener.stop();
    }
  });

  it('is refused when a newer Dragoman has migrated it', async () => {
    await installation.dataSource.query(
      `INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Later9999999999999')`,
    );
    await expect(installation.startCopy([])).rejects.toThrow('from a newer Dragoman');
  });
});

describe('the keyring', () => {
  const createKeyring = (variables) =>
    new Keyring(installation.dataSource, new Settings({ ...installation.env, ...variables }));
  const plain = Buffer.from('SYNTHETIC^ONE');

  it('makes the pseudonyms that version 1.0.0 stored, and never uses a nonce twice', async () => {
    const keys = await installation.keyring.getKeys();
    for (const value of ['1001', 'Ñ€', plain]) {
      expect(keys.computePseudonym(value)).toEqual(createHmac('sha256', keys.getKey(0)).update(value).digest());
    }
    expect(new Set(Array.from({ length: 600 }, () => keys.encrypt(plain).toString('hex'))).size).toBe(600);
  });

  it('reads old data and keeps pseudonyms through rotations, and only with the right master key', async () => {
    const before = await installation.keyring.getKeys();
    const encrypted = before.encrypt(plain);
    expect(encrypted.includes(plain)).toBe(false);

    const after = await createKeyring({}).rotate();
    expect(after.currentId).toBe(before.currentId + 1);
    expect(after.computePseudonym('1001')).toEqual(before.computePseudonym('1001'));
    expect(await installation.keyring.decrypt(after.encrypt(plain))).toEqual(plain);
    expect(await createKeyring({}).decrypt(encrypted)).toEqual(plain);

    const wrong = createKeyring({ DRAGOMAN_ENCRYPTION_KEYS: Buffer.alloc(32, 1).toString('base64') });
    await expect(wrong.decrypt(encrypted)).rejects.toThrow('encrypted under another key');
    encrypted[20] ^= 1;
    await expect(installation.keyring.decrypt(encrypted)).rejects.toThrow('damaged');
  });
});
