const HOME = Symbol.for('megaspy.state.v2');
const home = ((globalThis as { [HOME]?: Record<string, unknown> })[HOME] ??= {});

/**
 * A piece of state that all loaded copies of the package share: a runner compiles some files and
 * leaves others to Node. So internal objects are never told apart with `instanceof`.
 */
export function shared<T>(name: string, create: () => T): T {
  return (home[name] ??= create()) as T;
}
