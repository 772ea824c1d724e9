import * as fc from 'fast-check';
import { COMMON_LANGUAGES } from './common-languages-table.js';
import { canServe, isSignLanguage, getLanguageName, listLanguages, resolveLanguage } from './index.js';
import { findStandardLanguage } from './standard-registry.js';

const resolveCode = (value, localCodes?) => resolveLanguage(value, localCodes).language;

describe('resolveLanguage', () => {
  it.each(
    Object.entries({
      es: [
        'es',
        'SPA',
        ' spanish ',
        'Español',
        'es-MX',
        'es_419',
        'SP',
        'Spanish (Mexico)',
        'Spansih',
        'Spanish; Castilian',
      ],
      en: ['en', 'ENG', 'ENG-UK', 'en-US', 'English-us', 'English (United States)'],
      cmn: ['cmn', 'Chinese - Mandarin', 'Mandarin Chinese', 'CHINESE (MANDARIN)', 'zh-cmn-Hans', 'MAN', 'Manderin'],
      yue: ['zh-yue', 'Chinese, Cantonese', 'CAN', '廣東話', 'Yue Chinese'],
      prs: ['Dari', 'fa-AF', 'Persian (Dari)', 'Farsi (Afghan)', 'DAR'],
      fa: ['Farsi', 'per', 'fas', 'Persian (Farsi)', 'FAR'],
      pes: ['pes'],
      ymm: ['Maay Maay', 'Somali (Maay)', 'MAI MAI'],
      ase: ['ASL', 'asl', 'sgn-US', 'sgn-ase', 'Sign Language, American', 'American Sign Language (ASL)'],
      ht: ['Creole, Haitian', 'HAITIANCREOLE', 'hat', 'Hatian Creole', 'French Creole (Haitian)'],
      pt: ['Portugese', 'pt-BR', 'Portuguese (Brazilian)', 'Português'],
      hnj: ['blu', 'Green Hmong'],
      cnh: ['Chin-Hakha', 'Haka Chin'],
      fr: ['fre', 'fra', 'French Canadian'],
      ru: ['Русский'],
      ar: ['العربية'],
      ko: ['한국어'],
      vi: ['Vietnamise', 'VIET', 'tieng viet'],
      tl: ['tl', 'tgl', 'TAG'],
      ms: ['may'],
      nod: ['Northern Thai'],
      ssp: ['Spanish Sign Language'],
      ewo: ['Ewondo'],
      mn: ['mon', 'MON'],
      syl: ['Bengali (Sylheti)'],
      gaa: ['Ga', 'GA'],
      ga: ['ga', 'Irish'],
    }).flatMap(([code, labels]) => labels.map((label) => [label, code])),
  )('reads %j as %s', (label, code) => {
    expect(resolveCode(label)).toBe(code);
  });

  it.each([
    ...['zh', 'chi', 'Chinese', 'zh-TW', 'zh-Hans', 'Chin', 'Creole', 'Sign Language', 'CH', 'Mandarin/Cantonese'],
    ...['unk', 'UNK', 'dec', 'non', 'und', 'mul', 'Other', 'N/A', 'Declined', 'E', '1', 'QQQ', 'ABC', '__proto__'],
    ...[
      'Non-English',
      'No English',
      'English/Spanish',
      'en-es',
      'Pidgin English',
      'Englsh',
      'Wuzhou',
      'West African English',
    ],
  ])('sends %j to review with a warning that quotes it', (label) => {
    expect(resolveLanguage(label)).toMatchObject({
      language: null,
      raw: label,
      warnings: [expect.stringContaining(label)],
    });
  });

  it('has nothing to say about an empty value', () => {
    expect(resolveLanguage([{ code: ' ' }])).toEqual({ language: null, raw: '', warnings: [] });
  });

  it.each([
    [[{ code: 'zh', text: 'Cantonese' }], 'yue', 0],
    [[{ code: 'fa', text: 'Dari' }], 'prs', 0],
    [[{ code: 'MAY', text: 'Maay' }], 'ymm', 0],
    [[{ code: 'MAN', text: 'Mandingo' }], 'mnk', 0],
    [[{ code: 'E', text: ' ENGLISH' }], 'en', 0],
    [[{ code: '151' }, { code: 'en', system: 'urn:ietf:bcp:47' }], 'en', 0],
    [[{ code: 'CH', system: 'ISO639' }], 'ch', 0],
    [[{ code: 'ara' }, { code: 'eng', text: 'English-us' }], 'ar', 2],
    [[{ code: 'en', text: 'Spanish' }], null, 1],
    [[{ code: 'zh' }, { code: 'en' }], null, 1],
  ])('weighs the parts of %j', (codings, language, warnings) => {
    const resolved = resolveLanguage(codings);
    expect([resolved.language, resolved.warnings.length]).toEqual([language, warnings]);
  });

  it("applies the site's table first, in any case, and by the raw value of a review", () => {
    expect(resolveCode([{ code: 'so', text: 'Somali' }], { SO: 'Soninke' })).toBe('snk');
    const coding = [{ code: 'OTH', text: 'Hill dialect' }];
    const table = { [resolveLanguage(coding).raw]: 'ctd' };
    expect([resolveCode(coding, table), resolveCode([{ code: 'OTH' }], table)]).toEqual(['ctd', null]);
    expect(resolveCode('7', { 7: 'nonsense' })).toBeNull();
    expect(resolveCode('constructor', {})).toBeNull();
  });

  it('reads back every code and label of its own table, and each code is a standard one', () => {
    for (const [code, names] of COMMON_LANGUAGES) {
      for (const label of [code, ...names]) expect([label, resolveCode(label)]).toEqual([label, code]);
    }
    const outside = [...COMMON_LANGUAGES.keys()].filter((code) => findStandardLanguage(code)?.code !== code);
    expect(outside.sort()).toEqual(['ber', 'kar', 'nah', 'yue-x-toishan']);
  });

  it('never fails, and never finds English in text that does not name it', () => {
    fc.assert(
      fc.property(
        fc.string({ unit: 'grapheme-ascii' }),
        (label) => /en|ingl|angl/i.test(label) || resolveCode(label) !== 'en',
      ),
      { seed: 4, numRuns: 500 },
    );
  });
});

describe('canServe', () => {
  it('joins a language with its varieties and keeps look-alikes apart', () => {
    const compatiblePairs = ['es es', 'hmn mww', 'mww hmn', 'fa pes', 'tl fil'];
    const incompatiblePairs = [
      'cmn yue',
      'fa prs',
      'prs fa',
      'so ymm',
      'mww hnj',
      'kar pwo',
      'my ksw',
      'pt kea',
      'zh cmn',
    ];
    expect(
      [...compatiblePairs, ...incompatiblePairs].filter((pair) => canServe(...(pair.split(' ') as [string, string]))),
    ).toEqual(compatiblePairs);
  });
});

describe('names', () => {
  it('names common and rare languages, and leaves an unknown code as it is', () => {
    expect(['cmn', 'prs', 'ewo', 'x1'].map(getLanguageName)).toEqual(['Mandarin', 'Dari', 'Ewondo', 'x1']);
    expect(listLanguages()).toContainEqual({ code: 'es', name: 'Spanish', nativeName: 'español' });
  });
});

test('sign languages are told from spoken ones', () => {
  const signed = ['ase', 'bfi', 'mfs', 'asf', 'vgt', 'sfb', 'ils', 'ssp', 'sgn', 'sgn-US'];
  expect([...signed, 'es', 'asl', 'si', 'yue-x-toishan', 'und', '', null].filter(isSignLanguage)).toEqual(signed);
});
