export type Secrets = { add(secret: string | undefined): void; hide(text: string, shortest?: number): string };

/** Remembers each credential, so that a server which echoes one cannot get it printed or stored. */
export function secrets(): Secrets {
  const spellings = new Set<string>();
  return {
    add(secret) {
      if (!secret) return;
      const inForm = new URLSearchParams({ s: secret }).toString().slice(2);
      const inJson = JSON.stringify(secret).slice(1, -1);
      for (const spelling of [secret, encodeURIComponent(secret), inForm, inJson]) spellings.add(spelling);
    },
    hide(text, shortest = 4) {
      return [...spellings]
        .filter((spelling) => spelling.length >= shortest)
        .reduce((hidden, spelling) => hidden.replaceAll(spelling, '[redacted]'), text);
    },
  };
}
