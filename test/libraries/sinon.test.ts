import { Mega, mock, patch, spy } from 'megaspy';
import sinon from 'sinon';
import { describe, expect, test } from 'vitest';

class Repo {
  save(): void {}
}

describe.each<[string, () => any]>([
  ['mock.fn', () => mock.fn()],
  ["an interface's method", () => mock<Repo>().save],
  ["a class's method", () => mock(Repo).save],
  ["a spy's method", () => spy(new Repo()).save],
  ['a patch', () => patch.object(new Repo(), 'save').value],
])('what is left of sinon fails on %s', (_, make) => {
  test.each([
    ['calledOnce', 'calledOnce()'],
    ['calledTwice', 'calledTimes(2)'],
    ['calledWith', 'calledWith(...args, arg.rest())'],
    ['callsFake', 'runs(implementation)'],
  ])('%s', (key, ours) => {
    expect(() => make()[key]).toThrow(`has no ${key}. Use Mega(double).${ours}.`);
  });

  test('sinon.assert', () => {
    expect(() => sinon.assert.calledOnce(make())).toThrow('is not stubbed');
  });
});

test('called is refused only where it would be made up', () => {
  const calledOf = (fn: any): unknown => fn.called;
  expect(() => calledOf(mock.fn())).toThrow('Use Mega(double).called().');
  expect([spy(() => {}), mock(Repo).save].map(calledOf)).toEqual([undefined, undefined]);
});

test('a member of that name can be given, and an object has it', () => {
  const phone = mock<any>();
  phone.line.called = false;
  Mega(phone.calledWith).returns(1);
  expect([phone.line.called, phone.calledWith()]).toEqual([false, 1]);
});

test("a spy on one of sinon's stubs shows its members", () => {
  const stub = spy(sinon.stub());
  stub();
  expect(stub.calledOnce).toBe(true);
});

test('a package that asks finds none', () => {
  expect(sinon.match.hasNested('fn.called').test({ fn: mock.fn() })).toBe(false);
});
