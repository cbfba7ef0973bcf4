import { join } from 'node:path';
import pg from 'pg';
import { interleave, ratios, spread, table } from '../lib/harness.js';
import { Load } from '../lib/load.js';
import { withPostgres } from './postgres.js';

const OURS = 'express-spring-context';
const NAMES = [OURS, 'pg by hand', '@nestjs-cls/transactional'];
const WARM_UP_TRANSACTIONS = 15_000;
const SECONDS = 2;

async function createTable(url) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query('create table accounts (id serial primary key, balance integer not null)');
  await client.end();
}

/** The clients take turns. Two that run at once fall into step with the server, and come out equal whatever they cost. */
function measure(load, url, rounds) {
  const argLists = NAMES.map((name) => [name, url]);
  return load.withServers(join(import.meta.dirname, 'contender.js'), argLists, async (clients) => {
    for (const client of clients)
      for (let warmed = 0; warmed < WARM_UP_TRANSACTIONS;) warmed += (await client.ask(SECONDS)).done;
    return interleave(NAMES, rounds, (name) => clients[NAMES.indexOf(name)].ask(SECONDS));
  });
}

export default async function run({ rounds, apart }) {
  const load = new Load(apart);
  const results = await withPostgres(load.launcher(1), async (url) => {
    await createTable(url);
    return measure(load, url, rounds);
  });
  const column = (name, key) => results[name].map((result) => result[key]);
  table(
    'A transaction of two statements on PostgreSQL, each client in turn',
    ['Contender', 'Transactions a second', 'Our ratio to it', "The client's CPU for each, µs"],
    NAMES.map((name) => [
      name,
      spread(column(name, 'rate'), 0),
      spread(ratios(column(OURS, 'rate'), column(name, 'rate'))),
      spread(column(name, 'microseconds'), 0),
    ]),
  );
}
