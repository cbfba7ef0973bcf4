export { springContext, type SpringContext } from './web/spring-context.js';
export type { DispatcherServlet } from './web/dispatcher.js';
export type { DispatcherOptions, SpringContextOptions } from './web/options.js';
export type { SessionOptions } from './web/session/options.js';
export type { SessionStateful } from './web/session/state-codec.js';
export type { WebSocketBinding } from './web/websocket.js';
export { bindRequest, currentRequest, getBean, getBeanAsync, requestSignal } from './web/request/current.js';
import './web/request/express-hooks.js';

export { loadContext, type LoadContextOptions } from './context/load-context.js';
export { ApplicationContext, type BeanTypes } from './context/application-context.js';
export type { ContextOptions, Location } from './context/options.js';
export type { ServletContext } from './context/servlet-context.js';
export type { Environment } from './environment/environment.js';
export type { Resource } from './resources/resource.js';

export { ContextError } from './errors/context-error.js';
export type { ErrorCode } from './errors/codes.js';
export type { Logger } from './errors/logger.js';

export {
  ApplicationEvent,
  ContextClosedEvent,
  ContextRefreshedEvent,
  ContextStartedEvent,
  ContextStoppedEvent,
} from './context/events.js';
export type {
  ApplicationContextAware,
  ApplicationListener,
  BeanNameAware,
  DisposableBean,
  EnvironmentAware,
  InitializingBean,
  Lifecycle,
  Ordered,
  ServletContextAware,
} from './context/callbacks.js';
export type { BeanFactoryPostProcessor, ConfigurableBeanFactory } from './context/bean-factory.js';
export type { BeanPostProcessor } from './container/create.js';
export type { FactoryBean } from './container/products.js';
export type { Scope } from './container/scopes.js';
export type { PropertyEditor } from './builtins/configurers.js';
export type { MethodInterceptor, MethodInvocation } from './builtins/interception.js';
export type { MessageSource } from './builtins/messages.js';
