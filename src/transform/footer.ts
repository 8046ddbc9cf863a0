/**
 * The code added at a module's end. Its helpers are function declarations and `var`s, which exist
 * before the module's first line runs, as a circular import needs.
 */
import {
  REGISTRY_GLOBAL,
  type Import,
  type LoadedModule,
  type SkippedModule,
} from '../patch/modules/module-registry.js';

export const PREFIX = '__megaspy$';

const registry = `${PREFIX}registry()`;
const self = `${PREFIX}module()`;

const HELPERS = {
  // While a patch is active, each use remembers the value that it last found no swap for.
  use:
    `(v,i,m){return ${PREFIX}u!==void 0&&${PREFIX}u[m?2*i+1:2*i]===v||(${PREFIX}h??${registry}).use===void 0?v:${PREFIX}ask(v,i,m)}` +
    `function ${PREFIX}ask(v,i,m){v=${PREFIX}h.use(v,${self},i,m);${PREFIX}u=${PREFIX}m.unswapped;return v}`,
  name: `(c,v,w){const f=${registry}.name;return f?f(c,v,${self},w):v}`,
  owner: `(c,v,w){const f=${registry}.owner;return f?f(c,v,${self},w):v}`,
  discarded: `(v,n,c){const f=${registry}.discarded;return f?f(v,n,c):v}`,
  returned: `(v,n,c,t){const f=${registry}.returned;return f?f(v,n,c,t):v}`,
  polled: `(v){const f=${registry}.polled;return f?f(v):v}`,
  assigned: `(i){return ${registry}.assigned?.(${self},i)??(v=>v)}`,
  derived: `(made,source,holder,bound){typeof source=="function"&&${self}.derived.push({made,source,holder,bound});return made}`,
  // The namespace is uninitialised while a mock's factory runs.
  method:
    `(v,i){let t;try{t=${self}.imported(i)}catch{}` +
    `return typeof v=="function"?${PREFIX}method.bind.call(v,t):v}`,
  // Gives the value, or where its call is bound to fail, a stand-in that throws the unedited call's error.
  // It looks once for each value, and gives up at a getter or a proxy, which would notice.
  callable:
    `(v,i){return v!==void 0&&${PREFIX}c!==void 0&&${PREFIX}c[i]===v?v:${PREFIX}inspect(v,i)}` +
    `function ${PREFIX}inspect(v,i){const[keys,isNew,isNamespace,fail,index]=${PREFIX}calls(i),g=globalThis,O=g.Object;` +
    `(${PREFIX}c??=[])[i]=v;let f=v;try{` +
    `for(let n=0;n<keys.length;n++){if(n>0||!isNamespace){if(f==null)return v;` +
    `const isProxy=${registry}.isProxy??=g.process.getBuiltinModule("util").types.isProxy;` +
    `for(let o=O(f);o;o=O.getPrototypeOf(o)){if(isProxy(o))return v;` +
    `const d=O.getOwnPropertyDescriptor(o,keys[n]);if(d?.get&&!O.hasOwn(o,"__esModule"))return v;if(d)break}}f=f[keys[n]]}` +
    `if(typeof f=="function"){if(!isNew)return v;const p=new g.Proxy(f,{construct:()=>({})});try{new p;return v}catch{}}` +
    `if(index>=0&&!O.is(${self}.imported(index),v))return v}catch{return v}` +
    `${PREFIX}c[i]=void 0;` +
    `return keys.reduceRight((inner,key)=>({[key]:inner}),function thrower(){` +
    `try{return fail(v)}catch(error){g.Error.captureStackTrace?.(error,thrower);throw error}})}`,
  // Vitest shows a module's exports as a namespace, also where they are a primitive.
  whole: `(e){const g=globalThis;return e?.[g.Symbol.toStringTag]=="Module"&&!e.__esModule&&e.default!==void 0&&g.Object(e.default)!==e.default?e.default:e}`,
  // Stands for a `const` that has become a `let`, where the code assigns to it.
  constant:
    `(i){return{get value(){return ${self}.get(i)},set value(_){${self}.get(i);` +
    `throw new globalThis.TypeError("Assignment to constant variable.")}}}`,
};

export type Helper = keyof typeof HELPERS;

export class Footer {
  private readonly helpers = new Set<Helper>();
  private readonly variables = [`${PREFIX}h`, `${PREFIX}m`, `${PREFIX}u`, `${PREFIX}c`];
  private readonly calls = new Map<string, number>();
  private readonly statements: string[] = [];
  private readonly names: { label: string; read: string; write: string }[] = [];
  /** By source, the index of an import of its whole namespace. */
  readonly namespaces = new Map<string, number>();
  private readonly imports: { site: Import; expression: string }[] = [];
  readonly copies: number[] = [];
  /** Each as the source of its entry. */
  readonly computed = new Set<string>();
  /** For CommonJS: which name is its exports, and which names are also an export, its own or `from` an import. */
  exports: number | undefined = undefined;
  readonly links: { name: string; key: string; from?: number }[] = [];
  /** The names that are also the whole of its exports, or of those that it has required. */
  readonly wholes: { name: string; from?: number }[] = [];

  /** The name to call a helper by. */
  helper(name: Helper): string {
    this.helpers.add(name);
    return PREFIX + name;
  }

  variable(): string {
    const name = `${PREFIX}${this.variables.length}`;
    this.variables.push(name);
    return name;
  }

  /** `from` is the specifier as written, with its attributes. */
  importNamespace(from: string): string {
    const name = `${PREFIX}ns${this.statements.length}`;
    this.statements.push(`import*as ${name} from ${from.replace(/;$/, '')};`);
    return name;
  }

  addStatement(statement: string): void {
    this.statements.push(statement);
  }

  /** `write` is what to assign to, or empty for a name that must stay constant. */
  addName(label: string, write: string, read = write): number {
    return this.names.push({ label, read, write }) - 1;
  }

  /** With no `expression`, the footer cannot see the import's value. */
  addImport(site: Import, expression = 'void 0'): number {
    return this.imports.push({ site, expression }) - 1;
  }

  /** `entry` is the source of what the helper `callable` needs to know of a call. */
  addCall(entry: string): number {
    const index = this.calls.get(entry) ?? this.calls.size;
    this.calls.set(entry, index);
    return index;
  }

  render(facts: Pick<LoadedModule, 'id' | 'isTest' | 'mocksModules'>): string {
    const cases = (bodies: string[]): string =>
      `{switch(${PREFIX}i){${bodies.map((body, i) => body && `case ${i}:return ${body};`).join('')}}}`;
    const indexed = (list: { name: string }[]): object[] =>
      list.map(({ name, ...rest }) => ({
        index: this.names.findIndex(({ label }) => label === name),
        ...rest,
      }));
    const { exports, copies } = this;
    const data = {
      ...facts,
      names: this.names.map((each) => each.label),
      copies,
      imports: this.imports.map((each) => each.site),
      commonJs:
        exports === undefined
          ? undefined
          : { exports, links: indexed(this.links), wholes: indexed(this.wholes) },
    };
    const module = [
      JSON.stringify(data).slice(1, -1),
      `computed:[${[...this.computed].join()}],derived:[],unswapped:void 0`,
      `get(${PREFIX}i)${cases(this.names.map((each) => each.read))}`,
      `set(${PREFIX}i,${PREFIX}v)` +
        cases(this.names.map((each) => each.write && `${each.write}=${PREFIX}v`)),
      `imported(${PREFIX}i)${cases(this.imports.map((each) => each.expression))}`,
    ];
    return [
      `\n;var ${this.variables.join(',')};`,
      ...this.statements,
      `function ${PREFIX}registry(){return ${PREFIX}h??=globalThis.${REGISTRY_GLOBAL}??={modules:[]}}`,
      // The module announces itself at its end, or before that if it calls `patch`.
      `function ${PREFIX}module(){${PREFIX}m||${registry}.modules.push(new globalThis.WeakRef(${PREFIX}m={${module.join(',')}}));return ${PREFIX}m}`,
      ...[...this.helpers].map((name) => `function ${PREFIX}${name}${HELPERS[name]}`),
      this.calls.size > 0
        ? `function ${PREFIX}calls(${PREFIX}i)${cases([...this.calls.keys()])}`
        : '',
      // Nothing else would keep a CommonJS module's record where no export closes over its names.
      exports === undefined
        ? ''
        : `typeof module=="object"&&(${registry}.kept??=new globalThis.WeakMap).set(module,${self}).set(globalThis.Object(module.exports),${self});`,
      `${self};${registry}.loaded?.(${self});\n`,
    ].join('');
  }
}

export function hasSkippedFooter(code: string): boolean {
  return code.includes(`const ${PREFIX}skipped=`);
}

/** What is appended to a module that cannot be transformed. It uses no name that one could shadow. */
export function skippedFooter(module: SkippedModule): string {
  // Nothing in it may close a comment or a template that the module has left open.
  const data = JSON.stringify(module).replace(
    /[*`]/g,
    (char) => `\\u00${char.charCodeAt(0).toString(16)}`,
  );
  const home = `(0,[]).map.constructor("return this")()`;
  return (
    `\n;{const ${PREFIX}skipped=${data},r=${home}.${REGISTRY_GLOBAL}??={modules:[]};` +
    `(r.skipped??=[]).push(${PREFIX}skipped);r.onSkipped?.(${PREFIX}skipped)}\n`
  );
}
