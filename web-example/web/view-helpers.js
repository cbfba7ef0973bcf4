/** An interceptor that gives every view `money(cents)`. The dispatcher has already added `locale` and `message()`. */
export class ViewHelpers {
  currency = 'EUR';

  /**
   * @param {import('express').Request} req
   * @param {import('express').Response} res
   */
  preHandle(req, res) {
    const { currency } = this;
    const { locals } = res;
    locals.currency = currency;
    locals.money = (cents) => (cents / 100).toLocaleString(locals.locale, { style: 'currency', currency });
    return true;
  }
}
