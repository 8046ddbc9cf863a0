import { Controller, Get, Inject, Injectable, Module, type OnModuleInit } from '@nestjs/common';
import { defer, retry, type Observable } from 'rxjs';

export interface Ticket {
  title: string;
}
export interface Audit {
  note(text: string): void;
}

@Injectable()
export class TicketStore implements OnModuleInit {
  onModuleInit(): void {
    throw new Error('There is no database to connect to');
  }

  newest(): Observable<Ticket> {
    throw new Error('There is no database to read from');
  }
}

@Controller('tickets')
export class TicketsController {
  constructor(
    private readonly store: TicketStore,
    @Inject('AUDIT') private readonly audit: Audit,
  ) {}

  @Get('newest')
  newest(): Observable<Ticket> {
    this.audit.note('newest');
    return defer(() => this.store.newest()).pipe(retry(2));
  }
}

@Module({
  controllers: [TicketsController],
  providers: [TicketStore, { provide: 'AUDIT', useValue: { note() {} } }],
})
export class TicketsModule {}
