import type { FoundChange } from '../changes/found.js';
import { host } from '../host/index.js';
import type { History } from '../record/history.js';
import { withVariableNames } from '../stack/variables.js';
import { pageData } from './page-data.js';

/** One self-contained page. The user's text enters it only as JSON, which the script writes as text. */
export function pageHtml(
  history: History,
  changes: FoundChange[],
  title = 'Trace',
  failure = '',
): string {
  // The build makes this from `page/`, with the script and the styles inlined.
  const template = host.files.read(`${host.paths.ownFolder}trace/page.html`)!;
  const json = JSON.stringify(
    withVariableNames(() => pageData(history, changes, title, failure)),
  ).replaceAll('<', '\\u003c');
  return template.replace('"TRACE_DATA"', () => json);
}
