import { firstValueFrom, from, isObservable, of, Subscription } from 'rxjs';
import { Mega, mock } from 'megaspy';
import { expect, test } from 'vitest';

test('a mock that is the last argument of of() is no scheduler', async () => {
  const user = mock();
  expect(await firstValueFrom(of(user))).toBe(user);
});

test('a mock is no observable', () => {
  const user = mock();
  expect([isObservable(user), Mega(user).untouched()]).toEqual([false, true]);
});

test('a mock with a lift is no observable either', () => {
  expect(isObservable(mock({ lift() {} }))).toBe(false);
});

test('a mock whose lift and subscribe the test has stubbed is one', () => {
  const source = mock<any>();
  Mega(source.lift).returnsThis();
  Mega(source.subscribe).returns(new Subscription());
  expect(isObservable(source)).toBe(true);
});

test('a mock that is not iterable is neither like an array nor a stream', () => {
  const user = mock<any>({ [Symbol.iterator]: undefined, [Symbol.asyncIterator]: undefined });
  expect(() => from(user)).toThrow('You provided an invalid object where a stream was expected');
  expect(Mega(user).touched('length')).toBe(false);
});

test('a mock of an observer is subscribed to, and is no subscription', () => {
  const observer = mock<any>();
  of(1).subscribe(observer);
  expect([Mega(observer.next).calledOnceWith(1), Mega(observer).touched('unsubscribe')]).toEqual([
    true,
    false,
  ]);
});

test('a mock of a class keeps the schedule that the class has', () => {
  const scheduler = mock(
    class {
      schedule() {}
    },
  );
  of(1, scheduler as any).subscribe();
  expect(Mega(scheduler.schedule).callCount).toBe(1);
});
