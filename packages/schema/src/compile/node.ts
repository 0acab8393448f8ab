// zod's own compiler makes and calls a closure for each optional member, present or not, and most claims are
// optional. So objects are compiled here, and everything within them by zod.
import * as z from 'zod/mini';
// By name: `z.core` as a value would pull all of zod into the code that browsers share.
import { compileFn, INVALID } from 'zod/v4/core';
import { built } from '../primitives.js';
import type { QuickTest } from './portable.js';

const hasChecks = (shape: z.core.$ZodType): boolean => Boolean(shape._zod.def.checks?.length);

function compileObject({ shape }: z.ZodMiniObject, isStrict: boolean): QuickTest {
  const tests: QuickTest[] = [];
  // The names are those of our own shapes. Nothing from a receipt reaches this text.
  const names = Object.keys(shape).map((name) => JSON.stringify(name));
  const lines = Object.values<z.core.$ZodType>(shape).map((member, index) => {
    const isOptional = member instanceof z.ZodMiniOptional && !hasChecks(member);
    tests.push(compile(isOptional ? member.def.innerType : member));
    const whenAbsent = isOptional ? '!== undefined &&' : '=== undefined ||';
    return `if ((member = value[${names[index]}]) ${whenAbsent} !test${index}(member)) return false;`;
  });
  const isUnknown = ['true', ...names.map((name) => `name !== ${name}`)].join(' && ');
  const source = `return (value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
    let member;
    ${lines.join('\n')}
    ${isStrict ? `for (const name in value) if (${isUnknown}) return false;` : ''}
    return true;
  }`;
  return new Function(...tests.map((_, index) => `test${index}`), source)(...tests);
}

function generate(shape: z.core.$ZodType): QuickTest {
  if (shape instanceof z.ZodMiniLazy && !hasChecks(shape)) {
    // Built when a value first has it: most receipts lack most of what they might hold.
    let test: QuickTest | undefined;
    return (value) => {
      test ??= compile(built(shape as z.ZodMiniLazy<z.ZodMiniType>));
      return test(value);
    };
  }
  if (shape instanceof z.ZodMiniObject && !hasChecks(shape)) {
    const others = shape.def.catchall?._zod.def.type;
    if (others === undefined || others === 'never') return compileObject(shape, others === 'never');
  }
  const parse = compileFn(shape, { assertOnly: true });
  return (value) => parse(value) !== INVALID;
}

const compiled = new WeakMap<z.core.$ZodType, QuickTest>();

/** Turns a shape into generated code. Where that is forbidden, or zod cannot, the shape itself is the test. */
export function compile(shape: z.core.$ZodType): QuickTest {
  let test = compiled.get(shape);
  try {
    test ??= generate(shape);
  } catch {
    test = (value) => z.validate(shape, value);
  }
  compiled.set(shape, test);
  return test;
}
