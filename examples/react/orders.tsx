import { useEffect, useState } from 'react';
import { useNavigate } from 'react-router';
import { cancelOrder, loadOrders, PAGE_SIZE, type Order } from './api';
import { Banner, Chart, Total } from './widgets';

export function Orders() {
  const navigate = useNavigate();
  const [orders, setOrders] = useState<Order[] | 'failed'>();
  const load = () => void loadOrders(PAGE_SIZE).then(setOrders, () => setOrders('failed'));
  useEffect(load, []);

  if (!orders) return null;
  if (orders === 'failed') return <button onClick={load}>Try again</button>;
  const values = orders.map((order) => order.cents);
  const cancel = (id: number) => cancelOrder(id).then(() => navigate('/'));
  return (
    <main>
      <Banner text="Your orders" />
      <Chart values={values} />
      <Total cents={values.reduce((sum, cents) => sum + cents, 0)} />
      {orders.map(({ id }) => (
        <button key={id} onClick={() => cancel(id)}>
          Cancel {id}
        </button>
      ))}
    </main>
  );
}
