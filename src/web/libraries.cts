// Loaded on first use, so that loadContext() needs none of them. A plain require() also lets bundlers see them.
export = {
  cors: (): ((
    options: (req: import('express').Request, done: (error: null, options: object) => void) => void,
  ) => import('express').RequestHandler) => require('cors'),
  crypto: (): typeof import('node:crypto') => require('node:crypto'),
  express: (): typeof import('express') => require('express'),
  // An import of this module would also load Node's WebSocket client, which takes longer than all of ours.
  http: (): typeof import('node:http') => require('node:http'),
  /** An optional peer. Bundlers let a missing package pass where its require() is in a try block. */
  multer(): ((options: object) => { any(): import('express').RequestHandler }) | undefined {
    try {
      return require('multer');
    } catch (error) {
      if (/Cannot find (module|package) 'multer'|require of "multer"/.test(String(error))) return undefined;
      throw error;
    }
  },
  module: (): typeof import('node:module') => require('node:module'),
  // A bundler's require() may have no cache.
  loaded: (): Record<string, unknown> => require.cache ?? {},
  session: (): typeof import('express-session') => require('express-session'),
};
