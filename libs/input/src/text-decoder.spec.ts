import iconv from 'iconv-lite';
import { decodeText } from './text-decoder.js';

describe('decodeText', () => {
  const western = 'name\r\nSÃO Conceição “Français” – 45 € ———— ·····';

  it.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])('reads Western text in %s', async (encoding) => {
    expect(await decodeText(iconv.encode(western, encoding), 'in.csv')).toBe(western);
  });

  it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
    'reads %s with a byte-order mark',
    async (encoding) => {
      for (const text of [western, '一覧', 'a'])
        expect(await decodeText(iconv.encode(text, encoding, { addBOM: true }), 'in.csv')).toBe(text);
    },
  );

  it('rejects binary data', async () => {
    await expect(decodeText(Buffer.from('\0\0\0 ftypisom\0\0\x02\0isomiso2'), 'in.csv')).rejects.toThrow(
      'not a text file',
    );
  });

  it.each([
    ['windows-1251', 'Переводчик'],
    ['gbk', '普通话翻译'],
    ['cp949', '한국어 통역'],
    ['cp932', 'スペイン語'],
  ])('refuses %s, which it would garble', async (encoding, name) => {
    await expect(decodeText(iconv.encode(`name\n${name}`, encoding), 'in.csv')).rejects.toThrow(
      'in.csv, line 2: the file is in a code page other than Windows-1252; save it as UTF-8',
    );
  });

  it('refuses UTF-8 with a stray byte', async () => {
    const bytes = Buffer.concat([Buffer.from('name\nEspañol\n'), Buffer.from([0xe9])]);
    await expect(decodeText(bytes, 'in.csv')).rejects.toThrow('line 2: the file mixes UTF-8 with another encoding');
  });
});
