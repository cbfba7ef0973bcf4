// Ten objects: a root, three branches, and two leaves on each.
export class LeafA {}
export class LeafB {}
export class LeafC {}
export class LeafD {}
export class LeafE {}
export class LeafF {}

export class Left {
  constructor(leafA, leafB) {
    this.first = leafA;
    this.second = leafB;
  }
}

export class Middle {
  constructor(leafC, leafD) {
    this.first = leafC;
    this.second = leafD;
  }
}

export class Right {
  constructor(leafE, leafF) {
    this.first = leafE;
    this.second = leafF;
  }
}

export class Root {
  constructor(left, middle, right) {
    this.left = left;
    this.middle = middle;
    this.right = right;
  }
}

export class Single {
  count = 0;
  next() {
    return ++this.count;
  }
}

/** By name: the class, and the names of what it takes. */
export const GRAPH = {
  leafA: [LeafA],
  leafB: [LeafB],
  leafC: [LeafC],
  leafD: [LeafD],
  leafE: [LeafE],
  leafF: [LeafF],
  left: [Left, 'leafA', 'leafB'],
  middle: [Middle, 'leafC', 'leafD'],
  right: [Right, 'leafE', 'leafF'],
  root: [Root, 'left', 'middle', 'right'],
};

/** Several names in turn, so that the compiler cannot fold the lookup away. */
export const SINGLETONS = ['orders', 'payments', 'mailer', 'catalogue', 'prices', 'stock', 'users', 'clock'];
/** So many that no container can keep them all in a small cache. */
export const CROWD = Array.from({ length: 256 }, (_, at) => `${SINGLETONS[at & 7]}Service${at >> 3}`);
