// Real Redis and PostgreSQL servers, each on a free port of loopback with data of its own.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { freePort } from './index.js';

/** Call it at the top of a test file. */
export async function startRedis() {
  const port = await freePort();
  let child: ChildProcess;
  async function start() {
    child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], {
      cwd: tmpdir(),
    });
    await new Promise((ready, failed) => {
      child.on('error', failed).stdout.on('data', (text) => `${text}`.includes('Ready to accept') && ready());
    });
  }
  afterAll(() => void child.kill('SIGKILL'));
  await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    start,
    stop: () => child.kill('SIGKILL') && once(child, 'exit'),
  };
}

/** Call it at the top of a test file. */
export async function startPostgres() {
  const port = await freePort();
  const dir = mkdtempSync(join(tmpdir(), 'peac-postgres-'));
  const debian = '/usr/lib/postgresql';
  const bin = existsSync(debian) ? join(debian, readdirSync(debian).at(-1), 'bin') : '';
  // PostgreSQL does not run as root.
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
  if (user) chownSync(dir, user.uid, user.gid);
  const run = (program, ...args) =>
    void execFileSync(join(bin, program), args, { ...user, cwd: dir, stdio: 'ignore' });
  const start = () =>
    run('pg_ctl', 'start', '-w', '-D', 'data', '-l', 'log', '-o', `-h 127.0.0.1 -p ${port} -k ${dir}`);
  const stop = () => run('pg_ctl', 'stop', '-w', '-D', 'data', '-m', 'immediate');
  run('initdb', '-D', 'data', '-U', 'peac', '-A', 'trust', '-E', 'UTF8', '--no-sync');
  start();
  afterAll(() => {
    stop();
    rmSync(dir, { recursive: true, force: true });
  });
  let databases = 0;
  /** The URL of a new, empty database. */
  function createDatabase() {
    run('createdb', '-h', '127.0.0.1', '-p', `${port}`, '-U', 'peac', `db${++databases}`);
    return `postgres://peac:unshown@127.0.0.1:${port}/db${databases}`;
  }
  return { createDatabase, start, stop };
}
