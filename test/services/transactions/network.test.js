// A connection that dies at a chosen moment, behind a relay on loopback.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { mariadbPool, marksIn, outcomeOf, postgresPool, urlOf } from './support.js';

/** `trap.sent` and `trap.answered` may change a packet, or cut the connection by giving nothing. */
async function openBehindRelay(test, kind) {
  const url = new URL(await urlOf(test, kind));
  const { port } = url;
  const trap = {};
  const relay = createServer({ noDelay: true }, (client) => {
    const server = connect({ port, host: '127.0.0.1', noDelay: true });
    for (const [from, to, way] of [
      [client, server, 'sent'],
      [server, client, 'answered'],
    ]) {
      from.on('error', () => {}).on('close', () => to.destroy());
      from.on('data', (packet) => {
        const passed = trap[way] ? trap[way](packet) : packet;
        if (passed) to.write(passed);
        else from.destroy();
      });
    }
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void relay.close());
  url.port = relay.address().port;
  const pool =
    kind === 'pg' ? postgresPool(test, 1, { connectionString: url.href }) : mariadbPool(test, 1, { uri: url.href });
  const cutOnce = (way) => () => void delete trap[way];
  /** Loses the next statement that matches, or only its answer. */
  function lose(pattern, what) {
    trap.sent = (packet) => {
      if (!pattern.test(packet)) return packet;
      delete trap.sent;
      if (what === 'statement') return undefined;
      trap.answered = cutOnce('answered');
      return packet;
    };
  }
  return { ...(await marksIn(await pool)), trap, lose };
}

describe.each(['pg', 'mysql2'])('%s', (kind) => {
  it.for([
    ['statement', 'b'],
    ['answer', 'ab'],
  ])('says that the outcome is unknown when the %s of COMMIT is lost', async ([what, saved], test) => {
    const { tx, mark, kept, lose } = await openBehindRelay(test, kind);
    const heard = [];
    lose(/COMMIT/, what);
    const call = tx((status) => {
      status.registerSynchronization({
        afterCommit: () => heard.push('commit'),
        afterCompletion: (how) => heard.push(how),
      });
      return mark('a');
    });
    expect([await outcomeOf(call), heard]).toEqual(['CommitOutcomeUnknownException', ['unknown']]);
    await tx(() => mark('b'));
    expect(await kept()).toBe(saved);
  });

  it('takes another connection when one dies at BEGIN', async (test) => {
    const { tx, mark, kept, lose } = await openBehindRelay(test, kind);
    lose(/BEGIN|START/, 'statement');
    await tx(() => mark('a'));
    expect(await kept()).toBe('a');
  });

  it("keeps the method's error when the connection dies at ROLLBACK, and gives up the whole at a savepoint", async (test) => {
    const { tx, mark, kept, lose } = await openBehindRelay(test, kind);
    const twice = () => mark('a').then(() => mark('a'));
    lose(/ROLLBACK/, 'statement');
    expect(await outcomeOf(tx(twice))).toBe('DuplicateKeyException');
    lose(/ROLLBACK/, 'statement');
    const call = tx(() => outcomeOf(tx('NESTED', twice)).then(() => outcomeOf(mark('b'))));
    expect([await outcomeOf(call), await kept()]).toEqual(['UnexpectedRollbackException', '']);
  });
});

it('survives a connection that PostgreSQL ends in the packet that opens it', async (test) => {
  const { tx, mark, kept, lose, trap } = await openBehindRelay(test, 'pg');
  lose(/marks/, 'statement');
  await outcomeOf(kept());
  const fields = 'SFATAL\0C57P01\0Mterminating connection\0\0';
  const farewell = Buffer.from(`E\0\0\0${String.fromCharCode(4 + fields.length)}${fields}`);
  trap.answered = (packet) => {
    if (!packet.includes('Z\0\0\0\x05I')) return packet;
    delete trap.answered;
    return Buffer.concat([packet, farewell]);
  };
  await tx(() => mark('a'));
  expect([await kept(), trap]).toEqual(['a', {}]);
});

it('reports a pool that is ended while it hands over an idle connection', async (test) => {
  const pool = new pg.Pool({ connectionString: await urlOf(test, 'pg') });
  const { mark } = await marksIn(pool);
  const outcome = outcomeOf(mark('a'));
  await pool.end();
  expect(await outcome).toBe('CannotGetJdbcConnectionException');
});
