import type { Request } from 'express';
import { Controller, GetMapping, ModelAndView } from 'express-spring-context';
import type { Reports } from './reports.js';

@Controller()
export class DashboardController {
  constructor(private readonly reports: Reports) {}

  @GetMapping('/')
  async show(req: Request): Promise<ModelAndView> {
    const profiles = req.applicationContext.environment.getActiveProfiles();
    return new ModelAndView('admin/dashboard', { ...(await this.reports.overview()), profiles });
  }
}
