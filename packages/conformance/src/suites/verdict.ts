import { createReceiptView, type VerifyResult } from '@peac/protocol';

/** A verification's result in the form that the vectors expect. */
export function toVerdict(result: VerifyResult): object {
  if (!result.valid) return result;
  const { wire, kid, ref, claims, policyBinding, warnings } = result;
  return {
    valid: true,
    wire,
    kid,
    ref,
    claims,
    policy_binding: policyBinding,
    payment_status: createReceiptView(claims).payment?.status ?? null,
    warnings: warnings.map(({ code }) => code),
  };
}
