import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// Tests import the built package by its name, and vitest leaves it to Node, as it does in a user's project.
const dist = fileURLToPath(new URL('dist', import.meta.url));
const ours = [
  { find: /^express-spring-context$/, replacement: `${dist}/index.js` },
  { find: /^express-spring-context\/(.+)$/, replacement: `${dist}/$1.js` },
];
const shared = {
  testTimeout: 30_000,
  hookTimeout: 60_000,
  env: { TZ: 'UTC' },
  server: { deps: { external: [new RegExp(`^${dist.replace(/[^\w/]/g, '\\$&')}/`)] } },
};

export default defineConfig({
  test: {
    projects: [
      {
        resolve: { alias: ours },
        test: {
          ...shared,
          name: 'express5',
          include: ['test/**/*.test.{js,ts}'],
          exclude: ['test/decorators/suite/**'],
        },
      },
      {
        resolve: { alias: [...ours, { find: /^express$/, replacement: 'express4' }] },
        test: {
          ...shared,
          name: 'express4',
          include: ['test/{web,sessions,mvc,inspector}/**/*.test.{js,ts}'],
          exclude: ['test/inspector/browser.test.js'],
          setupFiles: ['test/support/use-express4.js'],
        },
      },
    ],
  },
});
