import type { Request, Response } from 'express';
import { Component, type HandlerInterceptor } from 'express-spring-context';
import { isAdmin } from '../web/roles.js';

@Component()
export class Guard implements HandlerInterceptor {
  preHandle(req: Request, res: Response): boolean {
    res.set('Cache-Control', 'no-store');
    if (isAdmin(req)) return true;
    res.redirect(303, '/admin/login');
    return false;
  }
}
