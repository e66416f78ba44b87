import type { Draft } from '#http/backend.js';

export const TEST_DRAFT: Draft = {
  event: 'DMO',
  description: 'TEST of text alerts. No action is needed.',
  durationMinutes: 15,
};
