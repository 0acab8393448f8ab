// A busy process checks shapes with generated code. It must give the verdict that zod gives on first use.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as z from 'zod/mini';
import { interaction } from '../../../scripts/vectors/samples.mjs';
import { compile } from '../src/compile/node.js';
import { CORE_GROUPS } from '../src/groups/core.js';
import { SHAPES } from './shapes.js';

const isContainer = (value) => typeof value === 'object' && value !== null;

/** Every object in the vectors, those within their receipts too. */
const corpus = new Map();
function collect(value) {
  if (typeof value === 'string' && /^eyJ[\w-]+\.eyJ/.test(value) && value.length < 8000) {
    try {
      collect(JSON.parse(Buffer.from(value.split('.')[1], 'base64url').toString()));
    } catch {
      // Some vectors are broken on purpose.
    }
  }
  if (!isContainer(value)) return;
  const text = JSON.stringify(value);
  if (text.length < 3000) corpus.set(text, value);
  Object.values(value).forEach(collect);
}
const folder = new URL('../../../specs/conformance/', import.meta.url);
for (const name of readdirSync(folder).filter((each) => each.endsWith('.json')))
  collect(JSON.parse(readFileSync(new URL(name, folder), 'utf8')).vectors);

const STRANGERS = [undefined, null, true, -1, 0.5, '', 'x', 'x'.repeat(3000), [], [1], {}];

/** The value with one member, at any depth, left out, replaced or added. */
function* changesOf(value) {
  if (!isContainer(value)) return;
  const put = (name, member) => Object.assign(Array.isArray(value) ? [] : {}, value, { [name]: member });
  yield put('stranger', 1);
  for (const [name, member] of Object.entries(value)) {
    const without = put(name);
    delete without[name];
    yield without;
    for (const other of [...STRANGERS, ...changesOf(member)]) yield put(name, other);
  }
}

const layoutOf = (value) => JSON.stringify(value, (_, member) => (isContainer(member) ? member : 0));

test.each(Object.entries({ ...SHAPES, ...CORE_GROUPS }))('%s: generated code agrees with zod', (_, shape) => {
  const quickTest = compile(shape);
  const fitting = [...corpus.values()].filter((value) => z.validate(shape, value));
  const seeds = [...new Map(fitting.map((value) => [layoutOf(value), value])).values()];
  const values = [...STRANGERS, ...corpus.values(), ...seeds.flatMap((seed) => [...changesOf(seed)])];
  expect(seeds.length).toBeGreaterThan(0);
  expect(fitting.filter((value) => !quickTest(value))).toEqual([]);
  expect(values.filter((value) => quickTest(value) && !z.validate(shape, value))).toEqual([]);
});

test('a rule on a whole object, an optional member or a lazy shape is kept', () => {
  const never = z.refine(() => false);
  const shapes = [
    z.object({}).check(never),
    z.object({ a: z.optional(z.number()).check(never) }),
    z.lazy(() => z.object({})).check(never),
    z.catchall(z.object({}), z.string()),
    z.object({ a: z.number(), b: z.unknown() }),
  ];
  expect(shapes.map((shape) => [z.validate(shape, { a: 1 }), compile(shape)({ a: 1 })])).toEqual(
    shapes.map(() => [false, false]),
  );
});

test.each([
  ['may', []],
  ['may not', ['--disallow-code-generation-from-strings']],
])('the built package keeps its verdicts where code %s be generated', (_, more) => {
  const program = `import { validateInteraction } from '@peac/schema';
    const good = JSON.parse(process.argv[1]);
    const verdicts = () => [good, { ...good, duration_ms: -1 }].map((each) => validateInteraction(each).valid).join();
    console.log(...new Set(Array.from({ length: 200 }, verdicts)));`;
  const flags = [...more, '--input-type=module'];
  const { stdout, stderr } = spawnSync(
    process.execPath,
    [...flags, '-e', program, JSON.stringify(interaction())],
    {
      cwd: new URL('..', import.meta.url),
      encoding: 'utf8',
    },
  );
  expect(stderr + stdout).toBe('true,false\n');
});
