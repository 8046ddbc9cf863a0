/** The parts of the detail pane that show where something happened. */
import { countText, element } from './dom.js';
import type { PageFrame } from './model.js';

export function source(frame: PageFrame | undefined): HTMLElement[] {
  if (!frame) return [element('p', 'quiet', 'No stack was kept for this event.')];
  const lines = Object.entries(frame.file.lines)
    .filter(([number]) => Math.abs(Number(number) - frame.line) <= 4)
    .map(([number, text]) =>
      element(
        'div',
        Number(number) === frame.line ? 'here' : '',
        element('span', 'number', number),
        text,
      ),
    );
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

export function section(title: string, note: string, id: string, body: HTMLElement): HTMLElement[] {
  body.id = id;
  return [element('h3', '', title, element('span', '', note)), body];
}

/** Each run of frames in one package is folded, unless the chosen frame is among them. */
export function stack(
  frames: PageFrame[],
  current: PageFrame | undefined,
  show: (frame: PageFrame) => void,
): HTMLElement[] {
  const runs: PageFrame[][] = [];
  for (const frame of frames) {
    const last = runs.at(-1);
    if (frame.file.package && last?.[0]!.file.package === frame.file.package) last.push(frame);
    else runs.push([frame]);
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
  const rows = runs.map((run) => {
    if (run.length === 1) return row(run[0]!);
    const summary = element(
      'summary',
      '',
      `${countText(run.length, 'frame')} in ${run[0]!.file.package}`,
    );
    const fold = element('details', 'fold', summary, ...run.map(row));
    fold.toggleAttribute('open', run.includes(current!));
    return fold;
  });
  return rows.length > 0 ? section('Stack', '', 'stack', element('div', '', ...rows)) : [];
}
