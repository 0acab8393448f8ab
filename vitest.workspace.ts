import type { TestProjectInlineConfiguration } from 'vitest/config';

const project = (name: string, include: string): TestProjectInlineConfiguration => ({
  extends: true,
  test: { name, include: [`{packages/*,examples,scripts}/${include}`] },
});

/** `unit` needs only Node. Each other project needs something more, which `.ci/run` provides. */
export default [
  project('unit', 'test/*.test.ts'),
  project('interop', 'test/interop/*.test.ts'),
  project('services', 'test/services/*.test.ts'),
  project('browser', 'test/browser/*.test.ts'),
];
