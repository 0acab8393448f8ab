// specs/wire is generated here, from the zod shapes. After changing a shape: pnpm vitest run -u json-schema
import { expect, test } from 'vitest';
import * as z from 'zod/mini';
import { SHAPES } from './shapes.js';

test.each(Object.entries(SHAPES))('specs/wire/%s.schema.json matches its shape', async (name, shape) => {
  const { $schema, ...rest } = z.toJSONSchema(shape, { io: 'input', target: 'draft-2020-12' });
  const text = `${JSON.stringify({ $schema, title: `PEAC ${name}`, ...rest }, null, 1)}\n`;
  await expect(text).toMatchFileSnapshot(`../../../specs/wire/${name}.schema.json`);
});
