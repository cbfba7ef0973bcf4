// What Node users take in place of the parts of Java and Spring that have no counterpart here.

/** The part of a port that a replacement belongs to. */
export type Topic = 'views' | 'JPA and Hibernate' | 'security' | 'Quartz' | 'libraries' | 'other';

type Alternative = readonly [pattern: RegExp, advice: string];

const VIEWS: readonly Alternative[] = [
  [/^jsp page$/, 'Rewrite it as HTML, or as a template whose extension names an Express view engine, such as .ejs.'],
  [/tiles|sitemesh/i, 'Use the layouts or includes of an Express view engine (ejs, pug, nunjucks), and delete it.'],
  [/taglib|jsp-config/, "Delete it with the JSPs. In an Express view engine, helpers in app.locals do a tag's work."],
  [
    /Theme/,
    'Declare a ResourceBundleThemeSource and a cookie, session or fixed theme resolver. Views get theme(code).',
  ],
  [/MarshallingView|\.view\.(xml|feed|xslt)\./, 'Build the XML with fast-xml-parser, and return it from the handler.'],
  [/\.view\.(json|document|jasperreports)\./, 'Return the object or the file from a handler that has @ResponseBody().'],
  [
    /ContentNegotiatingViewResolver|^(mvc:)?content-negotiation$/,
    'Give each format a handler with `produces`, and keep one InternalResourceViewResolver for HTML.',
  ],
  [
    /(BeanName|Xml|ResourceBundle)ViewResolver|^(mvc:)?bean-name$/,
    'Declare an InternalResourceViewResolver for views that are files, and a BeanNameViewResolver for beans with render(model, req, res).',
  ],
  [
    /freemarker|velocity|thymeleaf|jsp|groovy-|\.servlet\.view\.|view-resolvers/i,
    'Use an Express view engine (ejs, pug, nunjucks) with InternalResourceViewResolver, and its extension as the suffix.',
  ],
];

const SECURITY: readonly Alternative[] = [
  [/PasswordEncoder|password-encoder/, 'Use argon2, bcrypt, or scrypt from node:crypto.'],
  [/csrf/i, 'Use the csrf-sync package as a filter, and put its token in res.locals.'],
  [
    /global-method-security|AuthorizationAttributeSourceAdvisor/,
    'Check access in an @Aspect, or in middleware on the route.',
  ],
  [
    /authentication-(manager|provider)|[Rr]ealm/,
    'Use a passport strategy, such as passport-local, that calls your bean.',
  ],
  [
    /^security[:/]|\.security\.|shiro|jasig|^(security-|login-config|deny-uncovered)/,
    'Use passport or express-openid-connect for logins, helmet for headers, and middleware for access rules.',
  ],
];

const ORM: readonly Alternative[] = [
  [/Open(Session|EntityManager)InView/, 'Delete it. If your ORM has a unit of work, make that a request-scoped bean.'],
  [
    /(Jpa|Hibernate)TransactionManager/,
    "Use DataSourceTransactionManager on the pool, or the transactions of the ORM that takes Hibernate's place.",
  ],
  [
    /Persistence(ExceptionTranslation|AnnotationBean)PostProcessor/,
    'Delete it with JPA. JdbcTemplate already throws DataAccessExceptions.',
  ],
  [
    /^(jpa|repository):|\.orm\.(?!ibatis)|hibernate(?!\.validator)|\.data\.(jpa|web|repository|domain)|persistence|eclipselink/,
    'Use MikroORM, TypeORM, Prisma or Drizzle.',
  ],
];

const QUARTZ: readonly Alternative[] = [
  [/quartz/, 'Use <task:scheduled-tasks> or @Scheduled, and BullMQ for jobs that must be stored.'],
];

const LIBRARIES: readonly Alternative[] = [
  [/\.orm\.ibatis|^com\.ibatis/, 'Convert the iBATIS 2 SQL maps to MyBatis 3 mappers, or use JdbcTemplate.'],
  [/[im]y?batis/, 'Put the statements in a mapper file, and inject the interface of that mapper.'],
  [/druid\.(support|filter|wall)/, "Delete it. For a pool's figures, read those of pg or mysql2."],
  [/log4jdbc|p6spy/, 'Delete it, and refer to the pool behind it.'],
  [/bonecp|proxool|\.ucp\./, 'Name com.zaxxer.hikari.HikariDataSource in its place, or use class="pg#Pool".'],
  [/flyway|liquibase/, 'Use <jdbc:initialize-database> for plain scripts, or node-pg-migrate or knex for migrations.'],
  [/redis|jedis/, 'Use the redis package.'],
  [/mongo/, 'Use the mongodb package or mongoose.'],
  [/^cache:|ehcache|\.cache\.|memcache|oscache/i, 'Use lru-cache or keyv, in the bean itself or in an @Aspect.'],
  [/^(jms|rabbit|amq):|\.(jms|amqp|kafka)\.|activemq/, 'Use amqplib, kafkajs or BullMQ.'],
  [/\.mail\./, 'Use nodemailer.'],
  [/^oxm:|\.oxm\.|xstream|Marshalling|Jaxb/, 'Read and write XML with fast-xml-parser in the handler.'],
  [/springmodules\.validation/, 'Put the rules on the types of the form, or use zod or valibot.'],
  [/urlrewrite/, 'Write the rules as a filter of your own that sets req.url or calls res.redirect().'],
  [/struts|stripes|javax\.faces|webflow/, 'Rewrite its actions as @Controller classes under a DispatcherServlet.'],
  [/directwebremoting|^dwr:|\/dwr/, 'Expose those methods through a @RestController, and call them with fetch.'],
  [/jersey|resteasy|restlet|jaxrs/, 'Rewrite its resources as @RestController classes under a DispatcherServlet.'],
  [/cxf|jaxws|\.axis|\.ws\./, 'Use the soap package.'],
  [/springfox|swagger/, 'Use express-spring-context/openapi.'],
  [/log4j(?!dbc)|logback|slf4j/i, 'Delete it, and log with pino.'],
  [/fastjson|gson|jackson/i, 'Delete it. JSON is read and written already; shape it with toJSON() on your classes.'],
];

const OTHERS: readonly Alternative[] = [
  [/jta|Jta|atomikos/, 'Use one DataSourceTransactionManager for each database. No transaction spans two.'],
  [
    /^tx:|\.transaction\.|TransactionManager/,
    'Use DataSourceTransactionManager, with <tx:annotation-driven> or <tx:advice> for transactions.',
  ],
  [
    /load-time-weaver|LoadTimeWeaver/,
    'There is no weaving. Make the class a prototype bean, or pass it what it needs.',
  ],
  [/^aop:|\.aop\.|aspectj/, 'Use <aop:config> with advisors and aspects, or a BeanPostProcessor.'],
  [/^task:|\.scheduling\.|\.core\.task\./, 'Use <task:scheduled-tasks>, <task:executor>, @Scheduled or @Async.'],
  [/LobHandler|NativeJdbcExtractor/, 'Delete it. The drivers take a Buffer or a string as it is.'],
  [/DataSource/, 'Use DriverManagerDataSource, which is a pool here, or the driver\'s own: class="pg#Pool".'],
  [/^jdbc:|\.jdbc\.|^java\.sql/, 'Use JdbcTemplate or NamedParameterJdbcTemplate.'],
  [/^resource-(env-)?ref/, 'Delete it, and define a bean with the name that <jee:jndi-lookup> asks for.'],
  [/^env-entry/, 'Make it a <context-param> of the same name, which <jee:jndi-lookup> finds.'],
  [/^jee:|jndi|^ejb-/i, 'Declare the resource as a bean, and take its settings from ${…}.'],
  [/mbean|\.jmx\./i, 'There is no JMX. Delete it, and publish figures with prom-client.'],
  [/AntPathMatcher/, 'Use picomatch, in a class of your own.'],
  [/portlet|ViewRendererServlet/i, 'There are no portlets. Serve those pages from controllers, and delete it.'],
  [/^warnLogCategory$/, 'Delete it, and log the error in an @ExceptionHandler.'],
  [/property-override/, 'Use placeholders, or a BeanFactoryPostProcessor.'],
  [/multipart/i, 'Take a MultipartFile parameter, and install multer.'],
  [/HiddenHttpMethod/, 'Declare HiddenHttpMethodFilter as a <filter> in web.xml, or use the method-override package.'],
  [/(PutFormContent|FormContent|ShallowEtagHeader)Filter/, 'Delete it. Express does that already.'],
  [/(IntrospectorCleanup|WebAppRoot|ContextCleanup)Listener/, 'Delete it. It has no work to do in Node.'],
  [
    /\.i18n\./,
    'Declare a CookieLocaleResolver, or a bean with resolveLocale(req) and setLocale(req, res, locale), as localeResolver.',
  ],
  [
    /ContentNegotiationManager|content-negotiation-manager/,
    'Delete it. The Accept header chooses among handlers by their `produces`; map /x.json as a path of its own.',
  ],
  [/matrix-variables/, 'Delete it, and send those values as query parameters.'],
  [/ignore-default-model/, 'Delete it, and pass values to a redirect through RedirectAttributes.'],
  [/async-support/, 'Delete it. Any handler may be async.'],
  [
    /[cC]onversion-?[sS]ervice|\.format\./,
    'List your own converters and formatters in a FormattingConversionServiceFactoryBean, and name it in <mvc:annotation-driven conversion-service>.',
  ],
  [/argument-resolvers/, 'Put <mvc:argument-resolvers> inside <mvc:annotation-driven>.'],
  [/\.converter\.|message-converters/, 'Delete it. Text, bytes and JSON are converted already; send others with res.'],
  [
    /\.servlet\.mvc\..*(Controller|MethodNameResolver)$/,
    'Use a @Controller, or <mvc:view-controller> for a plain page.',
  ],
  [/validat/i, 'Put constraints on the types of the form, or use zod or valibot.'],
  [/RestTemplate|httpclient|\.http\.client/i, 'Use fetch.'],
  [/cors/i, 'Use <mvc:cors>, or the cors package as a filter.'],
  [/^websocket:|\.socket\./, 'Use ws with root.bindWebSocket().'],
  [/XmlApplicationContext$/, 'Call loadContext(location).'],
  [/BigDecimal/, 'Use decimal.js, or whole cents in a number.'],
  [/^java\.io\.File|^java\.nio/, 'Declare the property as a Resource or a string.'],
];

/** The first match wins. */
const BY_TOPIC: readonly (readonly [Topic, readonly Alternative[]])[] = [
  ['security', SECURITY],
  ['views', VIEWS],
  ['JPA and Hibernate', ORM],
  ['Quartz', QUARTZ],
  ['libraries', LIBRARIES],
  ['other', OTHERS],
];

export const ANY_LIBRARY = 'Look for an npm package that does its work.';

export function alternativeTo(name: string): string | undefined {
  return BY_TOPIC.flatMap(([, all]) => all).find(([pattern]) => pattern.test(name))?.[1];
}

export function topicOf(advice: string | undefined): Topic {
  if (advice === ANY_LIBRARY) return 'libraries';
  return BY_TOPIC.find(([, all]) => all.some(([, each]) => each === advice))?.[0] ?? 'other';
}
