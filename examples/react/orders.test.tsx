// @vitest-environment jsdom
import { cleanup, fireEvent, render, screen, waitFor } from '@testing-library/react';
import { Mega, mock, patch } from 'megaspy';
import { useNavigate, type NavigateFunction } from 'react-router';
import { afterEach, beforeEach, expect, test } from 'vitest';
import * as api from './api';
import { Orders } from './orders';
import { Banner, Chart, Total } from './widgets';

const navigate = mock.fn<NavigateFunction>();

beforeEach(() => {
  patch(useNavigate).returns(navigate);
  patch(api); // each function is a mock; PAGE_SIZE stays
  Mega(api.loadOrders).resolves([{ id: 7, cents: 450 }]);
  patch.spy(console.error);
});

afterEach(() => {
  cleanup();
  Mega(console.error).verify().never(); // React has had nothing to warn of
});

test('mocked components render nothing, and record their props', async () => {
  const [chart, banner] = [patch(Chart), patch(Banner)];
  const total = patch(Total, () => <p>Some money</p>);

  render(<Orders />);

  expect((await screen.findByRole('main')).innerHTML).toBe(
    '<p>Some money</p><button>Cancel 7</button>',
  );
  expect(chart.calledWith({ values: [450] })).toBe(true);
  expect(total.calledWith({ cents: 450 })).toBe(true);
  expect(banner.lastCall?.args[0]).toEqual({ text: 'Your orders' });
});

test('loads again after a failure', async () => {
  Mega(api.loadOrders).once().rejects(new Error('offline'));

  render(<Orders />);
  fireEvent.click(await screen.findByText('Try again'));

  await screen.findByText('Cancel 7');
  Mega(api.loadOrders).verify(api.PAGE_SIZE).times(2);
});

test('goes home after cancelling', async () => {
  render(<Orders />);
  fireEvent.click(await screen.findByText('Cancel 7'));

  await waitFor(() => Mega(navigate).calledWith('/'));
  expect(Mega(api.cancelOrder).calledOnceWith(7)).toBe(true);
});
