// What one of doctor's checks found.

export type Diagnosis = {
  name: string;
  /** `unknown`: the org would not say. */
  status: 'ok' | 'warning' | 'failed' | 'unknown';
  message: string;
  fix?: string;
};

export type Verdict = Omit<Diagnosis, 'name'>;
