<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:aop="http://www.springframework.org/schema/aop"
       xmlns:c="http://www.springframework.org/schema/c"
       xmlns:mvc="http://www.springframework.org/schema/mvc"
       xmlns:p="http://www.springframework.org/schema/p">

  <import resource="settings.xml"/>
  <import resource="database.xml"/>

  <bean id="messageSource" class="org.springframework.context.support.ReloadableResourceBundleMessageSource"
        p:basename="classpath:config/messages" p:defaultEncoding="UTF-8" p:fallbackToSystemLocale="false"/>

  <bean id="catalogue" class="../web-example/shop/catalogue.js#Catalogue" c:database-ref="database" c:pricing-ref="pricing"/>
  <bean id="orders" class="../web-example/shop/orders.js#Orders" c:database-ref="database"/>
  <bean id="checkout" class="../web-example/shop/checkout.js#Checkout" autowire="constructor"/>

  <!-- Carries news of orders from the storefront to the admin area. Each open feed listens, so there is no limit. -->
  <bean id="events" class="node:events#EventEmitter" p:maxListeners="0"/>

  <!-- One for each open connection to /admin/feed. -->
  <bean id="orderFeed" class="../web-example/feed/order-feed.js#OrderFeed" scope="websocket"
        autowire="constructor" destroy-method="close"/>

  <!-- One for each visitor. Singletons hold a proxy, which finds the current visitor's at each call. -->
  <bean id="cart" class="../web-example/shop/cart.js#Cart" scope="session">
    <aop:scoped-proxy/>
  </bean>

  <!-- One for each request. When the request ends, its notes go to the log. -->
  <bean id="auditTrail" class="../web-example/shop/audit.js#AuditTrail" scope="request" destroy-method="flush"
        c:request-ref="request" c:log-ref="auditLog">
    <aop:scoped-proxy/>
  </bean>
  <bean id="auditLog" class="../web-example/shop/audit.js#AuditLog" p:capacity="${audit.capacity}"/>

  <!-- One for the root context and all its children. -->
  <bean id="visits" class="../web-example/shop/visits.js#Visits" scope="application"/>

  <bean id="formParser" class="express" factory-method="urlencoded"/>

  <!-- A view resolver or an interceptor in the root serves every dispatcher. -->
  <bean id="viewResolver" class="org.springframework.web.servlet.view.InternalResourceViewResolver"
        p:prefix="classpath:web-example/views/" p:suffix=".ejs"/>
  <bean id="viewHelpers" class="../web-example/web/view-helpers.js#ViewHelpers" p:currency="${shop.currency}"/>
  <mvc:interceptors>
    <ref bean="viewHelpers"/>
  </mvc:interceptors>

  <beans profile="!sale">
    <bean id="pricing" class="../web-example/shop/pricing.js#Pricing"/>
  </beans>

  <beans profile="sale">
    <bean id="pricing" class="../web-example/shop/pricing.js#Pricing" p:percentOff="${sale.percentOff}"/>
  </beans>
</beans>
