export class Pricing {
  percentOff = 0;

  /** @param {number} listPrice In cents, as is the result. */
  priceOf(listPrice) {
    return Math.round((listPrice * (100 - this.percentOff)) / 100);
  }
}
