/** The parts of the detail pane that show where something happened. */
import { countText, element } from './dom.js';
import type { PageFrame } from './model.js';

export function source(frame: PageFrame | undefined): HTMLElement[] {
  if (!frame) return [element('p', 'quiet', 'No stack was kept for this event.')];
  const lines = Object.entries(frame.file.lines)
    .filter(([number]) => Math.abs(Number(number) - frame.line) <= 4)
    .map(([number, text]) => {
      const mark = Number(number) === frame.line ? 'here' : '';
      return element('div', mark, element('span', 'number', number), text);
    });
  const body =
    lines.length > 0 ? element('pre', 'source', ...lines) : element('p', 'quiet', 'No source.');
  return section('Source', frame.position, 'source', body);
}

export function link(
  current: boolean,
  onClick: () => void,
  ...children: HTMLElement[]
): HTMLElement {
  const button = element('button', 'link', ...children);
  button.ariaCurrent = String(current);
  button.addEventListener('click', onClick);
  return button;
}

/** Gives nothing for an empty body. */
export function section(title: string, note: string, id: string, body: HTMLElement): HTMLElement[] {
  if (!body.textContent) return [];
  body.id = id;
  return [element('h3', '', title, element('span', '', note)), body];
}

/** Each run of frames in one package is folded, unless the chosen frame is among them. */
export function stack(
  frames: PageFrame[],
  current: PageFrame | undefined,
  show: (frame: PageFrame) => void,
): HTMLElement[] {
  const runs: { name: string; run: PageFrame[] }[] = [];
  for (const frame of frames) {
    const [name, last] = [frame.file.package, runs.at(-1)];
    if (name && last?.name === name) last.run.push(frame);
    else runs.push({ name, run: [frame] });
  }
  const row = (frame: PageFrame): HTMLElement => {
    const button = link(
      frame === current,
      () => {
        show(frame);
        document.querySelector<HTMLElement>('#stack [aria-current=true]')?.focus();
      },
      element('span', 'what', frame.name || '(anonymous)'),
      element('span', 'site', frame.position.replace(/^.*node_modules[/\\]/, '')),
    );
    button.classList.toggle('library', frame.file.package !== '');
    return button;
  };
  const rows = runs.flatMap(({ name, run }) => {
    if (run.length === 1) return run.map(row);
    const summary = element('summary', '', `${countText(run.length, 'frame')} in ${name}`);
    const fold = element('details', 'fold', summary, ...run.map(row));
    fold.toggleAttribute('open', current !== undefined && run.includes(current));
    return fold;
  });
  return section('Stack', '', 'stack', element('div', '', ...rows));
}
