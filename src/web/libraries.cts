// Loaded on first use, so that loadContext() needs neither. A plain require() also lets bundlers see them.
export = {
  express: (): typeof import('express') => require('express'),
  session: (): typeof import('express-session') => require('express-session'),
};
