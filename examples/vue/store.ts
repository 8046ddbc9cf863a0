import { defineStore } from 'pinia';
import { computed, ref } from 'vue';

export interface Payments {
  charge(cents: number): Promise<boolean>;
}

export const useBasket = defineStore('basket', () => {
  const prices = ref<number[]>([]);
  const total = computed(() => prices.value.reduce((sum, cents) => sum + cents, 0));

  async function pay(payments: Payments) {
    if (await payments.charge(total.value)) prices.value = [];
  }
  return { prices, total, pay };
});
