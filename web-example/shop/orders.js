/** @typedef {{ name: string, email: string, address: string }} Customer */
/** @typedef {Customer & { id: number, placedAt: Date, bags: number, total: number }} Order */

const SELECT_ORDERS = `
  SELECT id, placed_at AS "placedAt", name, email, address,
         sum(quantity)::integer AS bags, sum(quantity * price)::integer AS total
  FROM orders JOIN order_lines ON order_id = id`;

export class Orders {
  #database;

  /** @param {import('../data/database.js').Database} database */
  constructor(database) {
    this.#database = database;
  }

  /**
   * @param {Customer} customer
   * @param {import('./catalogue.js').Line[]} lines
   * @returns {Promise<Order>}
   */
  add({ name, email, address }, lines) {
    return this.#database.transaction(async (transaction) => {
      const { rows } = await transaction.query(
        'INSERT INTO orders (name, email, address) VALUES ($1, $2, $3) RETURNING id',
        [name, email, address],
      );
      const [{ id }] = rows;
      for (const line of lines) {
        await transaction.query(
          'INSERT INTO order_lines (order_id, product_id, quantity, price) VALUES ($1, $2, $3, $4)',
          [id, line.id, line.quantity, line.price],
        );
      }
      return (await transaction.query(`${SELECT_ORDERS} WHERE id = $1 GROUP BY id`, [id])).rows[0];
    });
  }

  /** @returns {Promise<Order[]>} */
  async latest(limit = 50) {
    return (await this.#database.query(`${SELECT_ORDERS} GROUP BY id ORDER BY id DESC LIMIT $1`, [limit])).rows;
  }
}
