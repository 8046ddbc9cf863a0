/** Makes a module count its steps. Code is only added, and never a line break, so lines keep their numbers. */
import type * as Acorn from 'acorn';
import { recursive, type RecursiveVisitors } from 'acorn-walk';
import MagicString from 'magic-string';
import type { Experiment } from '../protocol/plan.js';
import { STEPPER, type Site } from '../protocol/steps.js';
import { hasToStay, isReExport } from './left-alone.js';
import { textOf, type OriginOf } from './origins.js';
import { watchedIn } from './watched.js';

type Node = Acorn.AnyNode;
type Visit = (node: Node, depth: Depth) => void;
/** How many steps of its function lie around a node. None in a function that counts no steps. */
type Depth = number | undefined;
type Loop = Extract<Node, { type: `${string}Statement`; body: Acorn.Statement }>;

const FRAME = '__megaspy_frame';
const LEAVE = `}catch(error){throw ${FRAME}.threw(error)}finally{${FRAME}.leave()}`;
/** For a function whose text is evaluated where nothing counts: in a worker, a `vm` context or a browser. */
const IDLE_FRAME =
  '{at(){},end(){},cleanUp(){},watch(){},leave(){},choose:(_,v)=>v,pause:v=>v,resume:v=>v,threw:v=>v}';
/** Older targets turn an async function into one that is called again for each part, its `finally` too. */
const STATE_MACHINE = /^\{\s*(while \((1|true)\) \{?\s*)?switch \(\w+\.(label|prev|p|n)\b/;
const RUNS_NOTHING = /^(Empty|Import|ExportAll|Function|Debugger)/;

function isDirective(node: Node): boolean {
  return 'directive' in node && node.directive !== undefined;
}

function isStep(node: Node): boolean {
  if (node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration')
    return Boolean(node.declaration) && node.declaration?.type !== 'FunctionDeclaration';
  return !RUNS_NOTHING.test(node.type) && !isDirective(node);
}

/** The expressions that make up all that a statement does. */
function omittable(node: Node): Node[] {
  if (node.type === 'ExpressionStatement') return [node.expression];
  if (node.type === 'ReturnStatement') return node.argument ? [node.argument] : [];
  if (node.type !== 'VariableDeclaration') return node.type.endsWith('Expression') ? [node] : [];
  // A pattern cannot take `undefined`, and a function takes its name from the variable only where it stands alone.
  return node.declarations.flatMap(({ id, init }) =>
    init && id.type === 'Identifier' && !/Function|Class/.test(bare(init).type) ? init : [],
  );
}

function bare(node: Node): Node {
  return node.type === 'ParenthesizedExpression' ? bare(node.expression) : node;
}

function isNamed(node: Node, names: RegExp): boolean {
  return (
    node.type === 'MemberExpression' &&
    node.property.type === 'Identifier' &&
    names.test(node.property.name)
  );
}

/** tsx wraps CommonJS in a function of its own, whose body is then the top level. */
function topOf(program: Acorn.Program, originOf: OriginOf): Acorn.Program | Acorn.BlockStatement {
  const last = program.body.at(-1);
  if (last?.type !== 'ExpressionStatement' || originOf(last)) return program;
  const callee = last.expression.type === 'CallExpression' ? last.expression.callee : undefined;
  const wrapper = callee?.type === 'ParenthesizedExpression' ? callee.expression : undefined;
  const body = wrapper?.type === 'ArrowFunctionExpression' ? wrapper.body : undefined;
  return body?.type === 'BlockStatement' && !program.body.some(originOf) ? body : program;
}

export class StepWriter {
  readonly sites: Record<string, Site> = {};
  readonly edits: MagicString;
  /** The functions that do the job of a `finally`. */
  private readonly cleanUps = new Set<Node | undefined>();

  constructor(
    private readonly code: string,
    private readonly key: string,
    private readonly originOf: OriginOf,
    private readonly experiment: Experiment,
  ) {
    this.edits = new MagicString(code);
  }

  write(whole: Acorn.Program): void {
    const program = topOf(whole, this.originOf);
    const first = program.body.find((node) => this.originOf(node));
    const site = first && this.siteOf(first, 'call', 'top');
    const start = program.body.find((node) => !isDirective(node))?.start;
    if (!site || start === undefined) return;
    // A `var`, since Jest wraps a module in a function and Vite moves its imports.
    this.edits.appendLeft(start, `;var ${FRAME}=${STEPPER}.enter("${site}");`);
    this.statements(program.body, 0, this.visit);
    this.edits.appendLeft(program.body.at(-1)?.end ?? 0, `;${FRAME}.leave();`);
  }

  private readonly visit: Visit = (node, depth) => recursive(node, depth, this.visitors);

  private siteOf(node: Node, kind: Site['kind'], tag = kind.slice(0, 3)): string | undefined {
    const origin = this.originOf(node);
    if (!origin) return undefined;
    const site = `${this.key}.${node.start}${tag}${kind === 'choice' ? node.end : ''}`;
    this.sites[site] = { kind, ...origin };
    return site;
  }

  /** Each text goes behind what is at its position already, so the walk has to write in the order of the code. */
  private around(node: Node, before: string, inside: () => void, after: string): void {
    this.edits.appendLeft(node.start, before);
    inside();
    this.edits.appendLeft(node.end, after);
  }

  private statements(nodes: readonly Node[], depth: Depth, visit: Visit): void {
    let previous: Site | undefined;
    for (const node of nodes) {
      if (isReExport(node, this.code)) continue;
      const site = depth !== undefined && isStep(node) && this.siteOf(node, 'statement');
      if (!site) {
        visit(node, depth);
        continue;
      }
      if (previous) previous.next = site;
      previous = this.sites[site];
      this.edits.appendLeft(node.start, `;${this.opening(node, site, depth)}`);
      this.omittably(node, site, () => visit(node, depth + 1));
    }
  }

  private opening(node: Node, site: string, depth: number): string {
    const at = `${FRAME}.at("${site}",${depth});`;
    const origin = this.experiment.watch?.at(-1)?.[0] === site && this.sites[site];
    if (!origin) return at;
    const written = { text: textOf(origin.file) ?? '', line: origin.line };
    return `${at}${FRAME}.watch(${watchedIn(node, this.code, written)});`;
  }

  private omittably(node: Node, site: string, visit: () => void): void {
    const parts = omittable(node);
    if (parts.length > 0 && this.sites[site]) this.sites[site].canOmit = true;
    const isOmitted = this.experiment.omit?.some((address) => address.at(-1)?.[0] === site);
    for (const part of isOmitted ? parts : [])
      this.edits.appendLeft(part.start, ` ${FRAME}.omits?void 0:(`);
    visit();
    for (const part of isOmitted ? parts : []) this.edits.appendLeft(part.end, ')');
  }

  /** The body of an `if` or a loop, which gets braces. */
  private branch(node: Node, depth: Depth, first = '', last = ''): void {
    const nodes = node.type === 'BlockStatement' ? node.body : [node];
    this.around(node, `{${first}`, () => this.statements(nodes, depth, this.visit), `;${last}}`);
  }

  private loop(node: Loop, depth: Depth): void {
    const parts = ['init', 'test', 'update', 'left', 'right'].flatMap(
      (key) => (node as unknown as Record<string, Node | null>)[key] ?? [],
    );
    for (const part of parts) this.visit(part, depth);
    const site = depth !== undefined && this.siteOf(node, 'round');
    if (!site) return this.branch(node.body, depth);
    this.branch(node.body, depth + 1, `${FRAME}.at("${site}",${depth});`, `${FRAME}.end(${depth})`);
  }

  private cleanUp(block: Acorn.BlockStatement, kind: 'catch' | 'finally', depth: Depth): void {
    if (depth === undefined) return this.visit(block, depth);
    // Not every compiler maps a brace, but a cut has to let the block run all the same.
    const mapped = [block, ...block.body].find((node) => this.originOf(node));
    const site = (mapped && this.siteOf(mapped, kind)) ?? kind;
    this.edits.appendLeft(
      block.start + 1,
      `${FRAME}.cleanUp("${site}",${depth},${kind === 'catch'});`,
    );
    this.statements(block.body, depth + 1, this.visit);
  }

  private function(node: Acorn.Function): void {
    const { body, params } = node;
    for (const param of params) this.visit(param, undefined);
    const nodes =
      body.type === 'BlockStatement' ? body.body.filter((each) => !isDirective(each)) : [body];
    const mapped = [node as Node, ...nodes].find((each) => this.originOf(each));
    const [first] = nodes;
    const site =
      first && mapped && !hasToStay(node) && this.siteOf(mapped, 'call', `cal${node.end}`);
    if (!site) return this.visit(body, undefined);
    const isCleanUp =
      this.cleanUps.has(node as Node) ||
      STATE_MACHINE.test(this.code.slice(body.start, body.start + 200));
    const frame = `${STEPPER}.enter("${site}"${isCleanUp ? ',true' : ''})`;
    const enter = `;const ${FRAME}=typeof ${STEPPER}=="object"?${frame}:${IDLE_FRAME};try{`;
    if (body.type === 'BlockStatement') {
      this.edits.appendLeft(first.start, enter);
      this.statements(nodes, 0, this.visit);
      this.edits.appendLeft(body.end - 1, LEAVE);
      return;
    }
    const step = this.siteOf(body, 'statement', 'exp');
    const opening = step ? this.opening(body, step, 0) : '';
    const inside = (): void => this.omittably(body, step ?? '', () => this.visit(body, 1));
    this.around(body, `{${enter}${opening}return `, inside, `${LEAVE}}`);
  }

  private suspension(node: Acorn.AwaitExpression | Acorn.YieldExpression, depth: Depth): void {
    const { argument } = node;
    if (depth === undefined) return argument ? this.visit(argument, depth) : undefined;
    const inside = (): void => {
      if (argument)
        this.around(argument, ` ${FRAME}.pause(`, () => this.visit(argument, depth), ')');
      else this.edits.appendLeft(node.end, ` ${FRAME}.pause()`);
    };
    this.around(node, ` ${FRAME}.resume(`, inside, ')');
  }

  private choice(test: Node, depth: Depth, isNullish = false): void {
    const isNoted = this.experiment.trace === 'choices' && depth !== undefined;
    const site = isNoted && this.siteOf(test, 'choice');
    if (!site) return this.visit(test, depth);
    const inside = (): void => this.visit(test, depth);
    this.around(test, ` ${FRAME}.choose("${site}",`, inside, `,${isNullish})`);
  }

  private member(node: Acorn.Property | Acorn.MethodDefinition, depth: Depth): void {
    if (isNamed(node.key, /^(dispose|asyncDispose)$/)) this.cleanUps.add(node.value);
    if (node.computed) this.visit(node.key, depth);
    this.visit(node.value, depth);
  }

  private readonly visitors: RecursiveVisitors<Depth> = {
    Function: (node) => this.function(node),
    BlockStatement: (node, depth) => this.statements(node.body, depth, this.visit),
    StaticBlock: (node) => this.statements(node.body, undefined, this.visit),
    PropertyDefinition: ({ computed, key, value }, depth) => {
      if (computed) this.visit(key, depth);
      // It runs with each `new`, long after the function around the class.
      if (value) this.visit(value, undefined);
    },
    Property: (node, depth) => this.member(node as Acorn.Property, depth),
    MethodDefinition: (node, depth) => this.member(node, depth),
    CallExpression: ({ callee, arguments: args }, depth) => {
      if (isNamed(callee, /^finally$/)) this.cleanUps.add(args[0]);
      for (const part of [callee, ...args]) this.visit(part, depth);
    },
    SwitchStatement: ({ discriminant, cases }, depth) => {
      this.visit(discriminant, depth);
      for (const { test, consequent } of cases) {
        if (test) this.visit(test, depth);
        this.statements(consequent, depth, this.visit);
      }
    },
    IfStatement: ({ test, consequent, alternate }, depth) => {
      this.visit(test, depth);
      this.branch(consequent, depth);
      if (alternate) this.branch(alternate, depth);
    },
    TryStatement: ({ block, handler, finalizer }, depth) => {
      this.visit(block, depth);
      if (handler?.param) this.visit(handler.param, depth);
      if (handler) this.cleanUp(handler.body, 'catch', depth);
      if (finalizer) this.cleanUp(finalizer, 'finally', depth);
    },
    ForStatement: (node, depth) => this.loop(node, depth),
    ForInStatement: (node, depth) => this.loop(node, depth),
    ForOfStatement: (node, depth) => this.loop(node, depth),
    WhileStatement: (node, depth) => this.loop(node, depth),
    DoWhileStatement: (node, depth) => this.loop(node, depth),
    AwaitExpression: (node, depth) => this.suspension(node, depth),
    YieldExpression: (node, depth) => this.suspension(node, depth),
    ConditionalExpression: ({ test, consequent, alternate }, depth) => {
      this.choice(test, depth);
      this.visit(consequent, depth);
      this.visit(alternate, depth);
    },
    LogicalExpression: ({ left, operator, right }, depth) => {
      this.choice(left, depth, operator === '??');
      this.visit(right, depth);
    },
  };
}
