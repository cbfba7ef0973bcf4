export class Cart {
  items = [];
}

export class Checkout {
  maxItems = 10;
  constructor(cart) {
    this.cart = cart; // a proxy: always the cart of the current visitor
  }
  add(item) {
    if (this.cart.items.length < this.maxItems) this.cart.items.push(item);
    return this.cart.items;
  }
}
