import { isKid } from '@peac/crypto';
import { type ErrorCode, type JsonObject, LIMITS, PeacError, quote, WIRE_TYP, type Wire } from '@peac/kernel';

// RFC 7515, 4.1.9: a `typ` may be written with or without "application/".
const WIRE_OF_TYP = new Map<unknown, Wire>([
  [WIRE_TYP['0.1'], '0.1'],
  [WIRE_TYP['0.2'], '0.2'],
  [`application/${WIRE_TYP['0.2']}`, '0.2'],
]);

export const wireOfTyp = (typ: unknown): Wire | undefined => WIRE_OF_TYP.get(typ);

function refuse(code: ErrorCode, complaint: string): never {
  throw new PeacError(code, `The header ${complaint}.`);
}

export const TYP_REQUIRED = `must have typ "${WIRE_TYP['0.1']}" or "${WIRE_TYP['0.2']}"`;

function checkMembers(header: JsonObject, wire: Wire | undefined): void {
  // A key that the receipt supplies would vouch for itself. Wire 0.1 ignores such members, and so do we there.
  const embedded = wire === '0.1' ? undefined : ['jwk', 'x5c', 'x5u', 'jku'].find((name) => name in header);
  if (embedded)
    refuse('E_JWS_EMBEDDED_KEY', `must not have ${embedded}: keys come from the issuer, not the receipt`);
  // These three change what the signed bytes mean, so ignoring them is not safe on either wire.
  if ('crit' in header) refuse('E_JWS_CRIT_REJECTED', 'must not have crit');
  if (header.b64 === false) refuse('E_JWS_B64_REJECTED', 'must not have b64: false');
  if ('zip' in header) refuse('E_JWS_ZIP_REJECTED', 'must not have zip');
  if (!isKid(header.kid)) refuse('E_JWS_MISSING_KID', `must have a kid of 1 to ${LIMITS.kidBytes} bytes`);
}

/** Checks the header, and that it and the payload name the same wire. Returns that wire. */
export function checkHeader(header: JsonObject, payload: JsonObject): Wire {
  if (header.alg !== 'EdDSA') refuse('E_INVALID_FORMAT', `must have alg "EdDSA", not ${quote(header.alg)}`);
  const declared = wireOfTyp(header.typ);
  const version = payload.peac_version;
  // A 0.2 record with no typ at all is judged after its signature, where `strictness` decides.
  if (!declared && (header.typ !== undefined || version === undefined)) {
    refuse('E_INVALID_FORMAT', `${TYP_REQUIRED}, not ${quote(header.typ)}`);
  }
  checkMembers(header, declared);
  const wire = version === '0.2' ? '0.2' : '0.1';
  if (declared && declared !== wire) {
    refuse('E_WIRE_VERSION_MISMATCH', `is of wire ${declared}, but peac_version is ${quote(version)}`);
  }
  if (wire === '0.1' && version !== undefined) {
    throw new PeacError(
      'E_UNSUPPORTED_WIRE_VERSION',
      `peac_version is ${quote(version)}. Only wires 0.1 and 0.2 are known.`,
    );
  }
  return wire;
}
