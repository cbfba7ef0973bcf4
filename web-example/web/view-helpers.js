/** Gives every view `locale`, `message(code, ...args)` and `money(cents)`. */
export class ViewHelpers {
  locale = 'en';
  currency = 'EUR';

  /** @type {import('express').RequestHandler} */
  doFilter(req, res, next) {
    const { locale, currency } = this;
    res.locals.locale = locale;
    res.locals.currency = currency;
    res.locals.message = (code, ...args) => req.applicationContext.getMessage(code, args, locale);
    res.locals.money = (cents) => (cents / 100).toLocaleString(locale, { style: 'currency', currency });
    next();
  }
}
