// @vitest-environment jsdom
import { flushPromises, mount } from '@vue/test-utils';
import { Mega, mock, patch, spy } from 'megaspy';
import { createPinia, setActivePinia } from 'pinia';
import { beforeEach, expect, test } from 'vitest';
import { ref } from 'vue';
import Basket from './Basket.vue';
import { useBasket, type Payments } from './store';

const payments = mock<Payments>();

beforeEach(() => void setActivePinia(createPinia()));

test('a ref holds a mock as it is', () => {
  expect(ref(payments).value).toBe(payments);
  expect(Mega(payments).untouched()).toBe(true);
});

test('paying empties the basket', async () => {
  useBasket().prices = [450, 600];
  Mega(payments.charge).when(1050).resolves(true);
  const view = mount(Basket, { props: { payments } });

  await view.trigger('click');
  await flushPromises();

  expect(view.text()).toBe('Pay 0');
});

test('a declined payment leaves the store alone', async () => {
  const basket = useBasket();
  basket.prices = [450];
  spy.inPlace(basket);
  Mega(payments.charge).resolves(false);

  await basket.pay(payments);

  expect(Mega(basket).unchanged()).toBe(true);
});

test('state, getters and actions can be patched', async () => {
  const basket = useBasket();
  patch(basket.prices, [300]);
  expect(basket.total).toBe(300);

  patch.getter(basket, 'total').returns(999);
  const pay = patch(basket.pay);
  const view = mount(Basket, { props: { payments } });
  await view.trigger('click');

  expect(view.text()).toBe('Pay 999');
  expect(pay.calledOnceWith(payments)).toBe(true);
});
