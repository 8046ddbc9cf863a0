import { readFileSync } from 'node:fs';
import type { History } from '../record/history.js';
import { pageData } from './page-data.js';

// Bound now, since a test may have mocked `fs` by the time that it saves a trace.
const readFile = readFileSync;

/** One self-contained page. The user's text enters it only as JSON, which the script writes as text. */
export function pageHtml(history: History, title = 'Trace', failure = ''): string {
  // The build makes this from `page/`, with the script and the styles inlined.
  const template = readFile(new URL('page.html', import.meta.url), 'utf8');
  const json = JSON.stringify(pageData(history, title, failure)).replaceAll('<', '\\u003c');
  return template.replace('"TRACE_DATA"', () => json);
}
