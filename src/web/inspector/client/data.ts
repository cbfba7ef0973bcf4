// What the router sends to the page. Both are compiled against this file.
export type Status = 'starting' | 'ready' | 'failed' | 'stopping';

export interface Bean {
  readonly id: string;
  readonly name: string;
  readonly aliases: readonly string[];
  readonly type?: string;
  readonly scope: string;
  readonly proxied: boolean;
  readonly lazy: boolean;
  readonly outer?: string;
  readonly place: string;
  readonly startTime?: number;
}

export interface Context {
  readonly id: string;
  readonly name: string;
  readonly parent?: string;
  readonly profiles: readonly string[];
  readonly beans: readonly Bean[];
}

export interface Edge {
  readonly from: string;
  readonly to: string;
  readonly kind: string;
  readonly member: string;
}

export interface Property {
  readonly context: string;
  readonly key: string;
  readonly origin: string;
  readonly value?: string;
}

export interface Route {
  readonly context?: string;
  /** Empty for every method. */
  readonly methods: readonly string[];
  readonly path: string;
  readonly handler: string;
  readonly place?: string;
}

export interface Application {
  readonly status: Status;
  readonly showValues: boolean;
  readonly contexts: readonly Context[];
  readonly edges: readonly Edge[];
  readonly properties: readonly Property[];
  readonly routes: readonly Route[];
}

export interface Counts {
  readonly status: Status;
  readonly requests: number;
  /** Request scopes with no response: jobs and websocket messages. */
  readonly jobs: number;
  readonly sessions: number | 'external' | 'off';
  readonly websockets: number;
  readonly applicationBeans: number;
}
