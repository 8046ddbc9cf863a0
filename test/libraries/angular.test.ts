import '@angular/compiler';
import { InjectionToken, Injector, ɵisSubscribable as isSubscribable } from '@angular/core';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

const MAILER = new InjectionToken('mailer');

class Mailer {
  ngOnDestroy() {}
}

/** An injector destroys what a factory made, where that has the hook. */
function injectAndDestroy(mailer) {
  const injector = Injector.create({ providers: [{ provide: MAILER, useFactory: () => mailer }] });
  expect(injector.get(MAILER)).toBe(mailer);
  injector.destroy();
}

test.each([
  ['an interface', () => mock<any>()],
  ['a class that has it', () => mock(Mailer)],
])('no hook is called on a mock of %s', (_, make) => {
  const mailer = make();
  injectAndDestroy(mailer);
  expect(Mega(mailer.ngOnDestroy).callCount).toBe(0);
});

test('a hook that the test has stubbed is called', () => {
  const mailer = mock(Mailer);
  Mega(mailer.ngOnDestroy).returns();
  injectAndDestroy(mailer);
  expect(Mega(mailer.ngOnDestroy).callCount).toBe(1);
});

test('a mock is no observable', () => {
  expect(isSubscribable(mock<any>())).toBe(false);
});

test("its touch of a spy has the user's line, though its source map leads out of node_modules", () => {
  const provider = spy({ provide: MAILER, useValue: 1 }, { stackDepth: 10 });
  Injector.create({ providers: [provider] });
  const [{ site, via }] = Mega(provider).reads('useValue');
  expect([site.file, via]).toEqual([import.meta.filename, '@angular/core']);
});
