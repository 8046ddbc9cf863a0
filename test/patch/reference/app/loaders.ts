export function loadJson(): string {
  return 'real';
}

const alias = loadJson;
const NESTED = { list: [{ load: loadJson }], map: new Map([['json', loadJson]]) };
export const queue = [() => 'first', loadJson];
export const FROZEN = Object.freeze({ loadJson });

export class Registry {
  static LOADERS = { json: loadJson };
}

export const loadAll = (): string[] => [
  alias(),
  NESTED.list[0].load(),
  NESTED.map.get('json')(),
  Registry.LOADERS.json(),
];
