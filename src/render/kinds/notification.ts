import type { JsonObject } from '../../core/json.js';
import { condition, listed, sentence, type Wording } from '../phrases.js';

function schedule({ frequency, days, week, day, hour }: JsonObject): string {
  return sentence(
    frequency,
    days && `on ${listed(days)}`,
    week && `on the ${week} ${day}`,
    `at ${String(hour).padStart(2, '0')}:00`,
  );
}

export const notification: Wording = {
  order: ['report', 'dashboard', 'runAs'],
  phrases: {
    schedule: { noun: 'schedule', say: schedule },
    when: { noun: 'when', say: condition, isShort: true },
    recipients: { noun: 'recipient', say: (recipient) => Object.entries(recipient).flat().join(' '), isShort: true },
  },
};
