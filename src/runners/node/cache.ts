/**
 * Answers about the project's files, kept on disk for the processes that follow. An entry holds its whole
 * question, so it cannot be stale, and the next answer about the same file takes its place.
 */
const { mkdirSync, readFileSync, renameSync, unlinkSync, writeFileSync } =
  process.getBuiltinModule('node:fs');
const { dirname, join } = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');
// Loading `node:crypto` would cost more than reading all the entries.
const { crc32 } = process.getBuiltinModule('node:zlib');
const { parse, stringify } = JSON;

export interface Question<Answer> {
  topic: string;
  url: string;
  /** All that the answer depends on. */
  given: unknown;
  answer(): Answer;
  isLasting?(answer: Answer): boolean;
}

export type Cache = <Answer>(question: Question<Answer>) => Answer;

/** Of the project that has `ownFolder` among its packages. `program` is the code that gives the answers. */
export function projectCache(ownFolder: string, program: Uint8Array): Cache {
  const project = /^(.*?[/\\])node_modules[/\\]/.exec(ownFolder)?.[1];
  if (!project) return (question) => question.answer();
  const projectUrl = pathToFileURL(project).href;
  const folder = join(project, 'node_modules', '.cache', 'megaspy');
  const build = [program.length, crc32(program)];

  return <Answer>({ topic, url, given, answer, isLasting }: Question<Answer>): Answer => {
    // Temporary files and queries are seldom the same twice, and would only fill the folder.
    if (!url.startsWith(projectUrl) || url.includes('?')) return answer();
    const file = join(folder, `${topic}-${crc32(url)}`);
    const asked = `${stringify([build, given])}\n`;
    const kept = read(file, asked);
    if (kept) return (parse(kept) as { fresh: Answer }).fresh;
    const fresh = answer();
    if (isLasting?.(fresh) ?? true) write(file, asked, stringify({ fresh }));
    return fresh;
  };
}

const SUM_LENGTH = 8;

function sumOf(text: string): string {
  return crc32(text).toString(16).padStart(SUM_LENGTH, '0');
}

function read(file: string, asked: string): string | undefined {
  try {
    const entry = readFileSync(file, 'utf8');
    const body = entry.slice(0, -SUM_LENGTH);
    const isSound = body.slice(0, asked.length) === asked && entry.endsWith(sumOf(body));
    return isSound ? body.slice(asked.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Threads share a draft's name. Should two ever mix their texts, the sum tells. */
function write(file: string, asked: string, text: string): void {
  const draft = `${file}.${process.pid}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    try {
      writeFileSync(draft, asked + text + sumOf(asked + text), 'utf8');
      renameSync(draft, file);
    } catch {
      unlinkSync(draft);
    }
  } catch {
    // A folder that is read-only or full costs only time.
  }
}
