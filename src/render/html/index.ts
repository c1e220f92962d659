import type { Plan } from '../../core/plan.js';
import { colours, renderText } from '../text.js';

export const renderHtml = (plan: Plan): string =>
  `<!doctype html><meta charset="utf-8"><pre>${renderText(plan, colours(false)).replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</pre>\n`;
