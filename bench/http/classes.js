// handler → Service (singleton) → Work (request), which has Visitor and Audit (request) and Config (singleton).
export class Config {
  greeting = 'hello';
}

export class Visitor {
  name = '';
}

export class Audit {
  notes = [];
  constructor(visitor) {
    this.visitor = visitor;
  }
  note(what) {
    this.notes.push(`${this.visitor.name} ${what}`);
  }
}

export class Work {
  constructor(visitor, audit, config) {
    this.visitor = visitor;
    this.audit = audit;
    this.config = config;
  }
  run(name) {
    this.visitor.name = name;
    this.audit.note('ran');
    return { text: `${this.config.greeting} ${this.visitor.name}`, notes: this.audit.notes };
  }
}

export class Service {
  constructor(work) {
    this.work = work;
  }
  handle(name) {
    return this.work.run(name);
  }
}

export function wireWork(config) {
  const visitor = new Visitor();
  return new Work(visitor, new Audit(visitor), config);
}
