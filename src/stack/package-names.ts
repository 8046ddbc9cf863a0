/** Which installed package a file belongs to. */
import { shortPath } from './frame-text.js';

const PACKAGE =
  /^.*node_modules[/\\](?:\.vite[/\\].*[/\\]([^/\\]+)\.js$|((?:@[^/\\]+[/\\])?[^/\\]+))/;

export function packageOfFile(file: string): string | undefined {
  const [, bundled, name] = PACKAGE.exec(shortPath(file)) ?? [];
  return bundled ?? name?.replace('\\', '/');
}

export function isBundledByVite(file: string): boolean {
  return PACKAGE.exec(file)?.[1] !== undefined;
}
