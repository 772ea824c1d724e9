import { z } from 'zod';
import { dollarsSchema, idSchema, languageCodeSchema, minutesSchema, nameSchema } from './fields.js';
import { createRateChangesSchema, premiumsSchema } from './rate-schedule.schema.js';

const optionalName = nameSchema.nullable().default(null);
const sendingSchema = z.enum(['automatic', 'on-request']);
const travelMinutes = z.int().min(0).max(240);
const hasUniqueIds = (items: { id: string }[]) => new Set(items.map(({ id }) => id)).size === items.length;

const placeSchema = z.strictObject({ id: idSchema, name: nameSchema });

/** A name that is null matches any, so one entry can place a whole building. */
export const unitSchema = z
  .strictObject({
    unit: optionalName,
    facility: optionalName,
    building: optionalName,
    placeId: idSchema.nullable().default(null),
    sending: sendingSchema.nullable().default(null).describe('Overrides the `sending` of the site.'),
    callBack: optionalName.describe('The number that an interpreter calls to reach the unit.'),
    costCenter: optionalName.describe("The account that the unit's sessions are charged back to."),
  })
  .refine(({ unit, facility, building }) => unit ?? facility ?? building, 'needs a unit, a facility or a building')
  // The record of a session has no building, so such an entry would never match.
  .refine(({ building, costCenter }) => building === null || costCenter === null, {
    path: ['costCenter'],
    error: 'must be on a row without a building',
  });

/** The id of the vendor that the `remote` setting becomes. `idSchema` rejects it, so it cannot collide. */
export const REMOTE_VENDOR_ID = '(remote)';

const MAX_VENDORS = 20;

const vendorSchema = z.strictObject({
  id: idSchema.or(z.literal(REMOTE_VENDOR_ID)),
  name: nameSchema,
  mode: z.enum(['phone', 'video']),
  languages: z
    .array(languageCodeSchema)
    .min(1, 'needs at least one language')
    .max(300)
    .nullable()
    .default(null)
    .describe('Null means every language that the mode can carry.'),
  pricePerMinute: dollarsSchema,
  premiums: premiumsSchema.optional(),
  rateChanges: createRateChangesSchema({
    pricePerMinute: dollarsSchema.optional(),
    premiums: premiumsSchema.optional(),
  }),
  qualityPenaltyPerMinute: dollarsSchema
    .default(0)
    .describe('The planning penalty for a remote minute, in dollars. Nobody is paid it.'),
  dial: optionalName.describe('The number to call, with any account code.'),
  alertOnEveryVisit: z
    .boolean()
    .optional()
    .describe('Raises the `remote` alert for routine visits with this vendor too.'),
});

const modeRuleSchema = z.strictObject({
  unit: optionalName,
  visitType: optionalName,
  language: languageCodeSchema.nullable().default(null),
  mode: z
    .enum(['in-person', 'remote-ok', 'video-visit'])
    .nullable()
    .describe(
      '`in-person` uses no vendor, `remote-ok` drops the quality penalty, and a vendor joins a `video-visit`. Null leaves the choice open.',
    ),
  bookAhead: z
    .boolean()
    .optional()
    .describe(
      'Whether an interpreter is always booked ahead. If omitted, only for a sign language that has a lead time.',
    ),
});

/** A null `language` or `visitType` matches any. */
const credentialRuleSchema = z.strictObject({
  language: languageCodeSchema.nullable().default(null),
  visitType: optionalName,
  credential: nameSchema,
});

/** The part of a site's settings that says where its units are, and how each is served. `#staffing` applies it. */
export const campusSettings = {
  places: z
    .array(placeSchema)
    .max(50)
    .refine(hasUniqueIds, 'two places have the same id')
    .default([])
    .describe('The buildings. Without any, travel takes no time.'),
  travel: z
    .strictObject({
      withinMinutes: travelMinutes.default(5).describe('The walk within one place.'),
      defaultMinutes: travelMinutes
        .default(15)
        .describe('A journey that is not listed, or one to a unit that has no place.'),
      between: z
        .array(z.strictObject({ from: idSchema, to: idSchema, minutes: travelMinutes }))
        .max(2500)
        .default([])
        .describe('An entry applies to both directions, unless the reverse has its own.'),
    })
    .prefault({}),
  units: z
    .array(unitSchema)
    .max(2000)
    .default([])
    .describe(
      'Matches the unit, facility and building of the feed, in any letter case. An omitted name matches all, and the most exact entry wins.',
    ),
  vendors: z
    .array(vendorSchema)
    .refine(
      (vendors) => vendors.filter(({ id }) => id !== REMOTE_VENDOR_ID).length <= MAX_VENDORS,
      `must list at most ${MAX_VENDORS} vendors`,
    )
    .refine(hasUniqueIds, 'two vendors have the same id')
    .default([])
    .describe('The phone and video services. A visit gets the cheapest for its language, quality penalty included.'),
  modeRules: z
    .array(modeRuleSchema)
    .max(500)
    .default([])
    .describe(
      'Which visits need an interpreter in person. The rule that names the most of unit, visit type and language decides.',
    ),
  credentialRules: z
    .array(credentialRuleSchema)
    .max(200)
    .default([])
    .describe('A visit requires the credential of every rule that matches it. `CHI or CMI` accepts either.'),
  sending: sendingSchema
    .default('automatic')
    .describe('With `on-request`, an ED arrival or a stay gets an interpreter only when the unit asks.'),
  answerMinutes: minutesSchema
    .min(1)
    .nullable()
    .default(10)
    .describe('An ED assignment that is not answered in this time is reassigned. Null treats no answer as acceptance.'),
  maxOverrunMinutes: minutesSchema
    .nullable()
    .default(30)
    .describe(
      'Nobody paid by the clock is given a session that is expected to end later than this after their hours. Null is no limit.',
    ),
  signTeamAfterMinutes: minutesSchema
    .nullable()
    .default(null)
    .describe('A sign-language booking longer than this gets two interpreters.'),
};

export type CampusSettings = z.infer<z.ZodObject<typeof campusSettings>>;
export type Unit = CampusSettings['units'][number];
export type Vendor = CampusSettings['vendors'][number];

export function checkPlaceIds({ places, travel, units }: CampusSettings, context: z.RefinementCtx): void {
  const checkPlaceId = (id: string | null, ...path: (string | number)[]) => {
    if (id === null || places.some((place) => place.id === id)) return;
    context.addIssue({ code: 'custom', path, message: `there is no place ${JSON.stringify(id)}` });
  };
  units.forEach(({ placeId }, index) => checkPlaceId(placeId, 'units', index, 'placeId'));
  travel.between.forEach((leg, index) => {
    for (const end of ['from', 'to'] as const) checkPlaceId(leg[end], 'travel', 'between', index, end);
  });
}
