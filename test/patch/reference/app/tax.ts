export const MAX_RETRIES = 3;
export const MAX_USERS = 3;
export const config = { currency: 'EUR', describe: () => 'real' };

export function tax(cents: number): number {
  return cents / 5;
}

export const discount = (cents: number): number => cents / 10;

export function total(cents: number): number {
  return cents + tax(cents) - discount(cents);
}

export const limits = () => [MAX_RETRIES, MAX_USERS, config.currency];

export function breakConstant(): void {
  // @ts-expect-error The point is that this throws.
  MAX_RETRIES = 4;
}

export class Ledger {
  #entries = 0;
  static Row = class Row {
    kind = 'real';
  };
  static open(): Ledger {
    return new Ledger();
  }
  add(): number {
    return ++this.#entries;
  }
}

export const ledger = new Ledger();

export default function (): string {
  return 'real default';
}
