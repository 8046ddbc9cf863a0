import 'reflect-metadata';
import { Test } from '@nestjs/testing';
import { Mega, mock, patch } from 'megaspy';
import { firstValueFrom, of } from 'rxjs';
import { expect, test } from 'vitest';
import { TicketsController, TicketsModule, TicketStore, type Audit, type Ticket } from './tickets';

const store = mock(TicketStore, {}, { strict: true });
const audit = mock<Audit>();

async function boot() {
  const app = await Test.createTestingModule({ imports: [TicketsModule] })
    .overrideProvider(TicketStore)
    .useValue(store)
    .overrideProvider('AUDIT')
    .useValue(audit)
    .compile();
  return app.init();
}

test('booting and closing are no calls', async () => {
  await (await boot()).close();

  Mega(store).verifyNoOtherCalls();
  Mega(audit).verifyNoOtherCalls();
});

test('tries the store three times', async () => {
  const ticket = mock<Ticket>({ title: 'Cold tea' });
  Mega(store.newest).times(2).throws(new Error('busy')).once().returns(of(ticket));
  const controller = (await boot()).get(TicketsController);

  expect(await firstValueFrom(controller.newest())).toBe(ticket);
  expect(Mega(audit.note).calledOnceWith('newest')).toBe(true);
  Mega(store).verifyStubsUsed();
});

test('a route keeps its metadata under a spy', () => {
  patch.spy(TicketsController.prototype.newest);

  expect(Reflect.getMetadata('path', TicketsController.prototype.newest)).toBe('newest');
});
