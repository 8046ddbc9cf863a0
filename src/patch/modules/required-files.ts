/** Which of the user's CommonJS files an import names. A primitive has no identity to tell it by. */
import { fileOfModule, type Import, type LoadedModule } from './module-registry.js';

function stemOf(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/').replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, '');
}

export function isFileOf(
  exporter: LoadedModule,
  importer: LoadedModule,
  { source }: Import,
): boolean {
  const path = source.startsWith('.') ? `${fileOfModule(importer.id)}/../${source}` : source;
  return exporter.commonJs !== undefined && stemOf(fileOfModule(exporter.id)) === stemOf(path);
}
