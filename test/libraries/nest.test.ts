import 'reflect-metadata';
import { Module, StreamableFile } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

async function startAndClose(metadata) {
  class App {}
  Module(metadata)(App);
  const app = await NestFactory.createApplicationContext(App, {
    logger: false,
    abortOnError: false,
  });
  await app.close();
}

class Mailer {
  onModuleInit() {}
  onApplicationBootstrap() {}
  onModuleDestroy() {}
  beforeApplicationShutdown() {}
  onApplicationShutdown() {}
}

test('no hook is called on a mock, even of a class that has it', async () => {
  const mailer = mock(Mailer);
  await startAndClose({ providers: [{ provide: Mailer, useValue: mailer }] });
  Mega(mailer).verifyNoOtherCalls();
});

test('a hook that the test has stubbed is called', async () => {
  const mailer = mock(Mailer);
  Mega(mailer.onModuleInit).returns();
  await startAndClose({ providers: [{ provide: Mailer, useValue: mailer }] });
  expect(Mega(mailer.onModuleInit).callCount).toBe(1);
});

test('a mock of a module is no forward reference', async () => {
  const mail = mock.class(class Mail {}, { allowNewKeys: true });
  const imported = mock<any>({
    module: mail,
    imports: [],
    providers: [],
    exports: [],
    controllers: [],
    global: false,
  });
  await startAndClose({ imports: [imported] });
  expect(Mega(imported).touched('forwardRef')).toBe(false);
});

test('a mock is no stream', () => {
  expect(new StreamableFile(mock<any>()).getStream()).toBeUndefined();
});

test('a spy on a class has what its decorators said', () => {
  class App {
    static start() {}
  }
  Module({ providers: [Mailer] })(App);
  Reflect.defineMetadata('path', '/start', App, 'start');
  const spied = spy(App);
  expect([
    Reflect.getOwnMetadata('providers', spied),
    Reflect.getOwnMetadata('path', spied, 'start'),
  ]).toEqual([[Mailer], '/start']);
});
