/** What sfplan needs from the machine it runs on. The command line fills it in from the process. */
export type Host = {
  /** Credentials, proxies and the signs of CI. Never the manifests' variables. */
  variables: Readonly<Record<string, string | undefined>>;
  /** Waits between retries and for the server's clock. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
  /** This run, as a lock names it. `space` is equal only where process ids mean the same. */
  run: { machine: string; space: string; pid: number };
  isRunning(pid: number): boolean;
};

const CI_SIGNS = ['CI', 'GITHUB_ACTIONS', 'GITLAB_CI', 'TF_BUILD', 'JENKINS_URL'];

export const isCi = (host: Host): boolean =>
  CI_SIGNS.some((name) => !['', '0', 'false'].includes((host.variables[name] ?? '').toLowerCase()));
