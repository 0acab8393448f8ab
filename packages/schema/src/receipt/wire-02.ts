import * as z from 'zod';
import type { InteractionEvidence } from '../evidence/interaction.js';
import { CORE_GROUPS, type CoreGroups } from '../groups/core.js';
import type { LifecycleObservation } from '../groups/lifecycle.js';
import { COMMERCE_GROUP } from '../groups/registry.js';
import { built, count, httpsUrl, parseUrl, remembering, sha256Ref, text, timestamp } from '../primitives.js';
import { PILLARS } from './wire-01.js';

const LABEL = '[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?';
export const EXTENSION_KEY_02 = new RegExp(
  `^(?=.{1,512}$)(?=[^/]{1,253}/)${LABEL}(?:\\.${LABEL})+/[a-z0-9][a-z0-9_-]*$`,
);

const TYPE = /^(?:[a-z][a-z0-9+.-]*:\/\/|(?=[^/]*\.)[a-zA-Z0-9][a-zA-Z0-9.-]*\/[a-zA-Z0-9][a-zA-Z0-9._-]*$)/;
const MEDIA_TYPE = /^[a-zA-Z0-9][\w!#$&^.+-]*\/[a-zA-Z0-9][\w!#$&^.+-]*(?:\s*;.*)?$/;
const CANONICAL_ISSUER = 'must be a bare https origin in lower case (no path, final slash or :443) or a DID';

const isOrigin = (value: string): boolean => parseUrl(value)?.origin === value;

const Actor = z.lazy(() =>
  z.strictObject({
    id: text(256),
    proof_type: z.enum([
      'ed25519-cert-chain',
      'eat-passport',
      'eat-background-check',
      'sigstore-oidc',
      'did',
      'spiffe',
      'x509-pki',
      'custom',
    ]),
    origin: text(2048)
      .regex(/^https?:\/\/[^/?#@]+$/, 'must be an origin, with no path')
      .refine((value) => parseUrl(value) !== undefined, 'must be an origin'),
    proof_ref: text(2048, 0).optional(),
    intent_hash: sha256Ref().optional(),
  }),
);

export type RecordExtensions = CoreGroups & {
  'org.peacprotocol/lifecycle-observation'?: LifecycleObservation;
  'sdk.peac/interaction'?: InteractionEvidence;
  [key: string]: unknown;
};

/** The names of extensions are checked by `checkClaims`, which also sees `__proto__`. */
const extensions = (): z.ZodType<RecordExtensions> =>
  z
    .object(Object.fromEntries(Object.entries(CORE_GROUPS).map(([key, shape]) => [key, shape.optional()])))
    .extend({ [COMMERCE_GROUP]: built(CORE_GROUPS[COMMERCE_GROUP]).optional() })
    .meta({ propertyNames: { pattern: EXTENSION_KEY_02.source } }) as z.ZodType<RecordExtensions>;

export const Wire02 = z.lazy(() =>
  z.strictObject({
    peac_version: z.literal('0.2'),
    /** `evidence` records what happened; `challenge` asks for something. */
    kind: z.enum(['evidence', 'challenge']),
    /** What is recorded, such as `org.peacprotocol/payment`. A registered type needs its extension group. */
    type: text(256).regex(TYPE, 'must be like com.example/name, or a URI'),
    /** Who signs: an https origin or a DID. */
    iss: text(2048)
      .regex(/^(?:https:\/\/[^/?#@A-Z]+|did:[a-z0-9]+:[^#?/]+)$/, CANONICAL_ISSUER)
      .refine(
        remembering((value) => value.startsWith('did:') || isOrigin(value)),
        CANONICAL_ISSUER,
      ),
    /** When it was signed, in Unix seconds. */
    iat: z.int(),
    /** The record's id. `issue` makes a UUIDv7. */
    jti: text(256),
    sub: text(2048, 0).optional(),
    purpose_declared: text(256, 0).optional(),
    pillars: z
      .array(z.enum(PILLARS))
      .min(1)
      .refine(
        (pillars) => pillars.every((pillar, index) => index === 0 || (pillars[index - 1] as string) < pillar),
        'must be in alphabetical order, with no repeats',
      )
      .meta({ uniqueItems: true })
      .optional(),
    /** When the event itself happened. Not for challenges. */
    occurred_at: timestamp().optional(),
    /** The policy that applied. Its `uri` is never fetched. */
    policy: z
      .object({ digest: sha256Ref(), uri: httpsUrl().optional(), version: text(256, 0).optional() })
      .optional(),
    actor: Actor.optional(),
    representation: z
      .strictObject({
        content_hash: sha256Ref().optional(),
        content_type: text(256).regex(MEDIA_TYPE, 'must be a media type').optional(),
        content_length: count().optional(),
      })
      .optional(),
    extensions: extensions().optional(),
  }),
);

/** The claims of an `interaction-record+jwt` record. */
export type Wire02Claims = z.infer<typeof Wire02>;
