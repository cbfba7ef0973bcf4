import { Service } from 'express-spring-context';
import type { AuditLog } from '../shop/audit.js';
import type { Orders } from '../shop/orders.js';
import type { Visits } from '../shop/visits.js';

/** Its constructor is autowired by type, with beans that the root context declares in XML. */
@Service()
export class Reports {
  constructor(
    private readonly orders: Orders,
    private readonly visits: Visits,
    private readonly auditLog: AuditLog,
  ) {}

  async overview() {
    return { orders: await this.orders.latest(), visits: this.visits.count, audit: this.auditLog.entries };
  }
}
