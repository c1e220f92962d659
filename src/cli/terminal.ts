// The process, as plain values. Nothing outside cli/ touches it.
import { existsSync, readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Host } from '../core/host.js';
import { processStreams, type Stream } from './streams.js';

export type Terminal = {
  host: Host;
  cwd: string;
  stdout: Stream;
  stderr: Stream;
  /** Undefined when there is nobody to ask. */
  ask?(question: string, signal?: AbortSignal): Promise<string>;
  /** From now on, Ctrl-C aborts this signal; a second one ends the process. */
  catchInterrupt(): AbortSignal;
};

/** Containers can share a host name, so on Linux the boot and the namespace say whose process ids these are. */
function processSpace(): string {
  if (process.platform !== 'linux') return hostname();
  const [boot, namespace] = ['/proc/sys/kernel/random/boot_id', '/proc/self/ns/pid'];
  if (!existsSync(boot) || !existsSync(namespace)) return `${hostname()} ${Math.random()}`;
  return `${hostname()} ${readFileSync(boot, 'utf8').trim()} ${readlinkSync(namespace)}`;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

export function processHost(): Host {
  return {
    variables: process.env,
    sleep: (ms, signal) => sleep(ms, undefined, { signal }),
    run: { machine: hostname(), space: processSpace(), pid: process.pid },
    isRunning,
  };
}

async function ask(question: string, signal?: AbortSignal): Promise<string> {
  const { createInterface } = await import('node:readline/promises');
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => prompt.once('close', () => resolve('')));
  const cancel = (): void => {
    process.stderr.write('\n');
    prompt.close();
  };
  prompt.once('SIGINT', cancel);
  return Promise.race([prompt.question(question, { signal }).catch(() => ''), closed]).finally(() => prompt.close());
}

function catchInterrupt(stderr: Stream): AbortSignal {
  const interrupt = new AbortController();
  const onSignal = (): void => {
    if (interrupt.signal.aborted) process.exit(1);
    stderr.write('\nStopping: finishing what is in flight. Interrupt again to quit at once.\n');
    interrupt.abort();
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  return interrupt.signal;
}

export function processTerminal(): Terminal {
  const { stdout, stderr } = processStreams();
  return {
    host: processHost(),
    cwd: process.cwd(),
    stdout,
    stderr,
    ask: stderr.isTerminal && process.stdin.isTTY ? ask : undefined,
    catchInterrupt: () => catchInterrupt(stderr),
  };
}
