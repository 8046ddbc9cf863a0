import type { Request, Response } from 'express';
import type { Knex } from 'knex';
import type { Pool } from 'pg';

export interface Order {
  id: number;
  cents: number;
}

export function showOrder(db: Knex) {
  return async (req: Request<{ id: string }>, res: Response) => {
    const order: Order | undefined = await db('orders')
      .where('id', Number(req.params.id))
      .andWhere('shop', req.headers.host)
      .first();
    if (order) res.json(order);
    else res.status(404).json({ error: 'No such order' });
  };
}

export async function countOrders(pool: Pool, since: number): Promise<number> {
  const { rowCount } = await pool.query('select id from orders where id > $1', [since]);
  return rowCount ?? 0;
}
