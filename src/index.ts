export { springContext } from './web/spring-context.js';
export { webApp } from './web/servlet/web-app.js';
export type { DispatcherServlet, SpringContext, WebApp, WebSocketBinding } from './web/api.js';
export type { FilterChain, ServletConfig } from './web/servlet/components.js';
export type { HandlerInterceptor } from './web/mvc/interceptors.js';
export { ModelAndView } from './web/mvc/model-and-view.js';
export type { DispatcherOptions, SpringContextOptions } from './web/options.js';
export type { SessionOptions } from './web/session/options.js';
export type { SessionStateful } from './web/session/state-codec.js';
export { bindRequest, currentRequest, getBean, getBeanAsync, requestSignal } from './web/request/current.js';

export { loadContext, type LoadContextOptions } from './context/load-context.js';
export { ApplicationContext, type BeanTypes } from './context/application-context.js';
export type { ContextOptions, Generated, Location } from './context/options.js';
export type { ServletContext } from './context/servlet-context.js';
export type { Environment } from './environment/environment.js';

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
export type { PropertyEditor } from './builtins/configurers.js';
export type { MethodInterceptor, MethodInvocation } from './builtins/interception.js';
export type { MessageSource } from './builtins/messages.js';

export { Resource, Scope } from './context/namesakes.js';
export {
  ApplicationScope,
  Component,
  Controller,
  DependsOn,
  Lazy,
  Order,
  Primary,
  Profile,
  Repository,
  RequestScope,
  Service,
  SessionScope,
} from './decorators/components.js';
export {
  Bean,
  ComponentScan,
  Configuration,
  Import,
  ImportResource,
  PropertySource,
} from './decorators/configuration.js';
export {
  Autowired,
  EventListener,
  PostConstruct,
  PreDestroy,
  Qualifier,
  Required,
  Value,
} from './decorators/injection.js';
export {
  ControllerAdvice,
  DeleteMapping,
  ExceptionHandler,
  GetMapping,
  PatchMapping,
  PostMapping,
  PutMapping,
  RequestMapping,
  RestController,
  RestControllerAdvice,
} from './decorators/web.js';
