export class Cart {
  #total = 0;
  items: string[] = [];
  discount = 0;
  onClick = (label: string) => `clicked ${label}`;

  get total() {
    return this.#total;
  }

  set total(cents: number) {
    if (cents < 0) throw new RangeError('negative');
    this.#total = cents;
  }

  add(item: any, cents: any = 0) {
    this.items.push(item);
    this.#total += cents;
    return this;
  }

  addAll(items: string[]) {
    for (const item of items) this.add(item);
    return this.items.length;
  }

  costsAsMuchAs(other: Cart) {
    return this.#total === other.#total;
  }

  async pay(cents: number) {
    if (cents < 0) throw new Error('declined');
    return { paid: cents };
  }
}
