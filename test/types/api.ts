// Compiled, never run. Each `@ts-expect-error` is a line that must not compile.
import { arg, configure, Mega, mock, patch, spy, trace } from 'megaspy';
import type { CallEvent, Frame, MegaFunction, PatchHandle, Stubbing } from 'megaspy';
import megaspy from 'megaspy/plugin';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function exactly<Wanted>(): <T>(
  value: T & (Same<T, Wanted> extends true ? unknown : never),
) => void;

declare class Gateway {
  private retries: number;
  static VERSION: string;
  currency: string;
  constructor(key: string);
  charge(cents: number, details?: { note: string; tags: string[] }): Promise<{ ok: boolean }>;
  find(id: number): string;
  find(name: string, exact: boolean): number;
  wrap<T>(value: T): T[];
}
declare class Singleton {
  private constructor();
  static get(): Singleton;
  read(): number;
}
declare abstract class Shape {
  abstract area(): number;
}
interface Client {
  region: string;
  users: { get(id: number): { name: string } };
}

// A double is assignable to the real type, with no cast.
const gateway = mock(Gateway, { currency: 'EUR' });
exactly<Gateway>()(gateway);
exactly<Gateway>()(spy(new Gateway('key')));
exactly<Singleton>()(mock(Singleton));
exactly<Shape>()(mock(Shape));
exactly<Shape>()(mock(Shape, { area: () => 1 }, { open: true }));
Mega(mock(Shape, {}, { open: true }).area).returns(1);
// @ts-expect-error An open mock has the members of its type, and no others.
mock(Shape, {}, { open: true }).volume();
exactly<Client>()(mock<Client>({ region: 'eu' }, { strict: true }));
exactly<Map<string, number>>()(mock<Map<string, number>>(Map));
exactly<typeof Gateway>()(mock.class(Gateway));
exactly<Gateway>()(Mega(mock.class(Gateway)).instance);
exactly<Singleton>()(Mega(mock.class(Singleton)).instance);
exactly<{ port: number }>()(mock.like({ port: 80 }));
exactly<(n: number) => string>()(mock.fn<(n: number) => string>((n) => n.toFixed()));
mock.fn('x')();
mock.fn<() => Promise<number>>(1);
// @ts-expect-error A wrong member type.
mock(Gateway, { currency: 1 });
// @ts-expect-error An unknown member, though it is the name of an option.
mock(Gateway, { name: 'x' });
// @ts-expect-error An unknown member.
mock<Client>({ regoin: 'eu' });
// @ts-expect-error A wrong return value.
mock.fn<() => number>('x');
// @ts-expect-error No class.
mock(42);
// @ts-expect-error No object.
spy(42);

// Arguments and results.
const charge = Mega(gateway.charge);
charge.when(450).resolves({ ok: true }).returns({ ok: false }).calledOnce();
charge.calledWith(arg.int(), { note: arg.any(String), tags: [arg.any()] });
charge.hasCalls([[1], [2, arg.any()]], { anyOrder: true });
charge.runs(async (cents) => ({ ok: cents > 0 }));
charge.verify().never();
exactly<number>()(charge.calls[0]!.args[0]);
exactly<Frame | undefined>()(charge.lastCall?.site);
export const verbs: Stubbing<Gateway['charge'], MegaFunction<Gateway['charge']>> = charge;
export const calls: readonly CallEvent[] = charge.calls;
// @ts-expect-error A wrong argument.
charge.calledWith('450');
// @ts-expect-error A missing argument.
charge.when();
// @ts-expect-error A wrong member of an argument.
charge.verify(1, { note: 1, tags: [] });
// @ts-expect-error A wrong result.
charge.resolves({ ok: 'yes' });
// @ts-expect-error A wrong result in a sequence.
charge.returnsSequence([{ ok: true }, 1]);
// @ts-expect-error A wrong implementation.
charge.runs((cents: string) => cents);

charge.once().rejects(1).when(1).times(2).resolves({ ok: true }).returnsThis();
exactly<{ ok: boolean }>()(charge.result);
exactly<Client>()(mock.deep<Client>({ users: {} }, { unstubbed: 'this' }));
patch.getter(gateway, 'currency').once().returns('EUR').stop();
// @ts-expect-error A wrong result.
charge.once().resolves(1);
// @ts-expect-error A wrong nested member.
mock.deep<Client>({ users: { get: 1 } });
// @ts-expect-error A wrong value.
patch.getter(gateway, 'currency').returns(1);

// Overloads and generics.
const find = Mega(gateway.find);
find.when(1).returns('one').when('one', true).returns(1).returns('any').returns(2);
find.calledWith(1);
find.calledWith('one', arg.any());
find.runs((id: number) => `${id}`);
Mega(gateway.wrap)
  .when('a')
  .returns(['a'])
  .runs((value) => [value])
  .calledWith(1);
Mega(gateway.wrap<number>).returns([1]);
// @ts-expect-error The result of the other overload.
find.when(1).returns(1);
declare function load(path: string, options?: { encoding?: null }): Uint8Array;
declare function load(path: string, options: 'utf8' | { encoding: 'utf8' }): string;
Mega(load).when('a', arg.any()).returns('text').when('a', arg.any()).returns(new Uint8Array());
Mega(load).when(arg.any(), { encoding: 'utf8' }).returns('text');
// @ts-expect-error The matcher does not stand where the overloads differ.
Mega(load).when(arg.any(), 'utf8').returns(new Uint8Array());
// @ts-expect-error The result of neither overload that fits.
Mega(load).when('a', arg.any()).returns(1);
// @ts-expect-error The arguments of no overload.
find.calledWith('one');
// @ts-expect-error The result of no overload.
find.returns(true);

// Keys.
Mega(gateway).forbid('currency').written('currency', arg.matching(/E/));
exactly<string>()(Mega(gateway).reads('currency')[0]!.value);
Mega(mock.class(Gateway)).calledWith('key');
Mega(mock.class(Gateway)).read('VERSION');
// @ts-expect-error An unknown key.
Mega(gateway).read('curency');
// @ts-expect-error A wrong value.
Mega(gateway).written('currency', 1);
// @ts-expect-error An object has no calls.
Mega(gateway).called();

Mega(mock.fn<{ (): void; flag: boolean }>()).read('flag');
arg.any(Singleton);

exactly<Gateway>()(Mega(gateway).forbidChanges().target);
Mega(spy(new Map<number, string>(), { deep: 'all' })).changed(1);
exactly<string | undefined>()(Mega(gateway).changes[0]!.event?.via);
// @ts-expect-error An unknown key.
Mega(gateway).changed('curency');

// Patches.
patch.object({} as { hook?(n: number): void }, 'hook').calledWith(1);
declare const MAX_RETRIES = 3;
declare function send(to: string): Promise<boolean>;
patch(MAX_RETRIES, 0);
patch(send, true).calledWith('a');
patch(send, async (to) => to.length > 0);
patch(Gateway).instance.charge(1);
patch.spy(gateway).read('currency');
Mega(patch.instances(Gateway).instance.charge).resolves({ ok: true });
exactly<() => number>()(patch.instances(Singleton).instance.read);
patch.instances(Shape).touched('area');
// @ts-expect-error A wrong result.
Mega(patch.instances(Shape).instance.area).returns('wide');
// @ts-expect-error A field stays real, so the handle does not have it.
void patch.instances(Gateway).instance.currency;
// @ts-expect-error An instance is no class.
patch.instances(gateway);
patch.object(gateway, 'find', 1).when(1).returns('one');
patch.object(gateway, 'extra', 1, { create: true });
patch.assign(new Map<string, number>(), [['a', 1]]);
patch.remove(gateway, 'currency');
exactly<Promise<number>>()(patch.scope(async () => 1));
{
  using handle = patch(send).when('a').resolves(true);
  handle satisfies PatchHandle;
}
// @ts-expect-error A wrong replacement.
patch(MAX_RETRIES, 'none');
// @ts-expect-error A wrong result.
patch(send, 1);
// @ts-expect-error An unknown key.
patch.object(gateway, 'curency', 'x');
// @ts-expect-error A wrong value.
patch.assign(gateway, { currency: 1 });

// The rest.
configure({ stackDepth: 0, traceDir: 'traces' });
trace(gateway)
  .filter((event) => event.kind === 'call' && event.args.length > 0)
  .format({ limit: 1 });
megaspy({ include: ['src/**', /lib/] });
// @ts-expect-error An unknown kind.
trace().filter({ kind: 'write' });

// Callback stubs are typed by the callback, of any overload.
declare function readText(
  path: string,
  done: (error: Error | null, data: Uint8Array) => void,
): void;
declare function readText(
  path: string,
  encoding: 'utf8',
  done: (error: Error | null, data: string) => void,
): void;
Mega(readText).yields(null, 'text').yieldsAsync(null, new Uint8Array()).yields(new Error('no'));
Mega(readText).once().callsArg(2, null, 'text');
Mega(readText).when('a', 'utf8', arg.any()).times(2).yields(null, 'text');
Mega(readText).when('a', 'utf8').once().yields(null, 'text');
// @ts-expect-error -- Only a stub that calls the callback may leave it out.
Mega(readText).when('a', 'utf8').returns(undefined);
// @ts-expect-error -- No overload gives a number.
Mega(readText).yields(null, 1);
// @ts-expect-error -- Only an error may come alone.
Mega(readText).yields(null);
// @ts-expect-error -- This overload gives bytes.
Mega(readText).when('a', arg.any()).yields(null, 'text');
// @ts-expect-error -- The path is no function.
Mega(readText).callsArg(0);
// @ts-expect-error -- It takes no callback.
Mega(gateway.find).yields();
declare function ajax(url: string, options?: { tries?: number; ok?(body: string): void }): void;
Mega(ajax).yieldsTo('ok', 'body');
// @ts-expect-error -- The body is a string.
Mega(ajax).yieldsTo('ok', 1);
// @ts-expect-error -- That is no callback.
Mega(ajax).yieldsTo('tries');
declare function either(data: unknown, ok: (n: number) => void, no?: (why: string) => void): void;
Mega(either).yields(1).callsArg(2, 'why');
// @ts-expect-error -- The first callback takes a number.
Mega(either).yields('why');
declare function optional(data?: unknown, done?: (n: number) => void): void;
Mega(optional).yields(1);
// @ts-expect-error -- It takes a number.
Mega(optional).yields('1');
Mega(mock.fn()).yields(1, 2).yieldsTo('any', 3).callsArg(5);

// What can be awaited takes what awaiting it gives.
interface RowQuery extends PromiseLike<number[]> {
  where(id: number): this;
}
const rowQuery = mock<RowQuery>();
Mega(rowQuery.where(1))
  .once()
  .rejects(new Error())
  .times(2)
  .resolves([1])
  .resolves([])
  .read('then');
// @ts-expect-error: the rows are numbers
Mega(rowQuery).resolves(['a']);
// @ts-expect-error: a query is not called
Mega(rowQuery).once().returns([1]);
// @ts-expect-error: a client cannot be awaited
Mega(mock<Client>()).resolves([]);

// arg.rest() ends any start of the arguments.
Mega(either).calledWith(arg.rest());
Mega(either).lastCalledWith('data', arg.rest());
Mega(gateway.charge).calledOnceWith(1, undefined, arg.rest());
Mega(gateway.charge).hasCalls([[1, arg.rest()], [2]]);
Mega(gateway.charge).when(arg.int(), arg.rest()).resolves({ ok: true });
Mega(readText).when('a', arg.rest()).yields(null, 'text');
Mega(mock.fn<(level: number, ...words: string[]) => void>()).verify(1, 'a', 'b', arg.rest());
// @ts-expect-error -- What comes before it is still checked.
Mega(gateway.charge).calledWith('1', arg.rest());
// @ts-expect-error -- It must be last.
Mega(gateway.charge).calledWith(arg.rest(), undefined);
// @ts-expect-error -- It stands for no value.
Mega(gateway.charge).calledWith(1, { note: arg.rest(), tags: [] });

// A wait gives the call.
exactly<number>()((await Mega(gateway.charge).untilCalled(2, { timeout: 10 })).args[0]);
exactly<number>()((await Mega(gateway.charge).untilCalled({ timeout: 10 })).args[0]);
exactly<number>()((await Mega(gateway.charge).untilCalledWith(1, arg.rest())).args[0]);
// @ts-expect-error -- It takes a number.
void Mega(gateway.charge).untilCalledWith('1');
configure({ waitTimeout: 3000 });

// The behaviour of a callable interface need not have its other members.
interface KeySet {
  (id: string): Promise<number>;
  reload(): void;
}
mock.fn<KeySet>(async (id) => id.length).reload();
// @ts-expect-error -- It still gives what the interface does.
mock.fn<KeySet>(async (id) => id);

// A double of type any, as in a `let` with no type, gives any.
declare const untyped: any;
Mega(Mega(untyped.receive).result.promise).resolves({});
Mega(untyped).resolves().once().resolves();
// @ts-expect-error -- It gives a number.
Mega(mock.fn<() => Promise<number>>()).resolves();
