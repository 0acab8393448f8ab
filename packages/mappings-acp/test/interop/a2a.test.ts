import { readdirSync } from 'node:fs';
import {
  A2A_EXTENSION_URI,
  attachA2aReceipt,
  declareA2aExtension,
  extractA2aReceipts,
} from '@peac/mappings-acp';
import { generateKey, issue } from '@peac/protocol';
import { expect, test } from 'vitest';
import { interopJson, interopPath } from '../../../../scripts/testing/index.js';

const { jws } = await issue({ iss: 'https://agent.example', signingKey: await generateKey() });
const names = readdirSync(interopPath('samples/a2a')).filter((name) => name.endsWith('.json'));

test.each(names.filter((name) => name.includes('card')))(
  '%s gains the extension, and keeps its own',
  (name) => {
    const card = interopJson('samples/a2a', name);
    const { extensions, ...rest } = declareA2aExtension(card).capabilities;
    expect([
      { ...rest, extensions: card.capabilities.extensions },
      extensions.slice(0, -1),
      extensions.at(-1).uri,
    ]).toEqual([card.capabilities, card.capabilities.extensions ?? [], A2A_EXTENSION_URI]);
  },
);

test.each(names.filter((name) => !name.includes('card')))(
  '%s carries a receipt, and keeps its own metadata',
  (name) => {
    const sample = interopJson('samples/a2a', name);
    const holder = sample.result ?? sample.params?.message ?? sample.task ?? sample.message ?? sample;
    const { extensions = [], ...rest } = holder;
    const attached = attachA2aReceipt(holder, jws);
    expect([extractA2aReceipts(sample), extractA2aReceipts({ result: attached })]).toEqual([[], [jws]]);
    expect(attached).toMatchObject(rest);
    expect(attached.extensions ?? []).toEqual(expect.arrayContaining(extensions));
  },
);
