import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTempDirectory } from '#test/scratch';
import { Settings } from './settings.js';

describe('Settings', () => {
  it('listens on loopback, embedded, when nothing is set or a variable is blank', () => {
    const { env } = new Settings({ DATABASE_URL: '', KAFKA_BROKERS: ' ' });
    expect(env).toMatchObject({
      DRAGOMAN_HTTP_HOST: '127.0.0.1',
      DRAGOMAN_HTTP_PORT: 3000,
      DRAGOMAN_MLLP_HOST: '127.0.0.1',
      DRAGOMAN_MLLP_PORT: 2575,
    });
    expect([env.DATABASE_URL, env.KAFKA_BROKERS]).toEqual([undefined, undefined]);
  });

  it('names every bad variable in one line, and none of their values', () => {
    const bad = {
      DRAGOMAN_HTTP_PORT: 'hunter2',
      DATABASE_URL: 'mysql://hunter2',
      KAFKA_BROKERS: 'hunter2',
      DRAGOMAN_TIMEZONE: 'hunter2',
      TWILIO_AUTH_TOKEN: 'hunter2',
    };
    for (const name of Object.keys(bad)) expect(() => new Settings(bad)).toThrow(name);
    expect(() => new Settings(bad)).not.toThrow(/hunter2|\n/);
  });

  it('reads a secret from a file, and refuses it from two places', () => {
    const scratch = createTempDirectory();
    const file = join(scratch.path, 'url');
    writeFileSync(file, '\uFEFFpostgres://db.example.org/dragoman\r\n');
    expect(new Settings({ DATABASE_URL_FILE: file }).env.DATABASE_URL).toBe('postgres://db.example.org/dragoman');
    expect(() => new Settings({ DATABASE_URL_FILE: file, DATABASE_URL: 'postgres://x' })).toThrow('both set');
    scratch.remove();
    expect(() => new Settings({ DATABASE_URL_FILE: file })).toThrow(
      'DATABASE_URL_FILE names a file that cannot be read',
    );
  });
});
