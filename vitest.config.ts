import { defineConfig } from 'vitest/config';
import projects from './vitest.workspace.js';

export default defineConfig({
  ssr: { resolve: { conditions: ['@peac/source', 'node'] } },
  test: { projects, testTimeout: 120_000, hookTimeout: 120_000 },
});
