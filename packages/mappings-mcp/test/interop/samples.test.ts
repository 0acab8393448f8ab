import { readdirSync } from 'node:fs';
import { attachReceipt, contextOf, extractReceipt } from '@peac/mappings-mcp';
import { createReceiptView, decodeReceipt, verifyLocal } from '@peac/protocol';
import { expect, test } from 'vitest';
import { interopJson, interopPath } from '../../../../scripts/testing/index.js';

test.each(['mcp-head.json', 'mcp-head-legacy-key.json', 'mcp-v010.json'])(
  "the reference's %s",
  async (name) => {
    const jws = extractReceipt(interopJson('minted', name));
    const now = createReceiptView(decodeReceipt(jws).claims).issuedAt;
    expect((await verifyLocal(jws, interopJson('minted/jwks.json'), { now })).valid).toBe(true);
  },
);

test('we write the keys that the reference writes', () => {
  const {
    _meta: { 'org.peacprotocol/agent_id': _, ...theirs },
    ...result
  } = interopJson('minted/mcp-head.json');
  expect(attachReceipt(result, theirs['org.peacprotocol/receipt_jws'])._meta).toMatchObject(theirs);
});

test.each(readdirSync(interopPath('samples/mcp')).filter((name) => name.endsWith('.json')))(
  '%s keeps all that it has',
  (name) => {
    const sample = interopJson('samples/mcp', name);
    const jws = extractReceipt(interopJson('minted/mcp-head.json'));
    expect(extractReceipt(sample)).toBeUndefined();
    expect(attachReceipt(sample, jws)).toMatchObject(sample);
  },
);

test("the specification's traceparent is read", () => {
  const { _meta: meta } = interopJson('samples/mcp/call-with-traceparent.json').params;
  expect(contextOf(meta).traceparent).toBe(meta.traceparent);
});
