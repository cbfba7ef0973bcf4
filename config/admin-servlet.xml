<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:c="http://www.springframework.org/schema/c">

  <import resource="settings.xml"/>

  <!-- The admin area. Nothing in the storefront can reach these beans. -->
  <bean id="adminPassword" class="../web-example/admin/password.js#Password" c:text="${admin.password}"/>
  <bean id="adminGuard" class="../web-example/admin/guard.js#Guard"/>

  <bean id="loginController" class="../web-example/admin/login-controller.js#LoginController" autowire="constructor"/>
  <bean id="dashboardController" class="../web-example/admin/dashboard-controller.js#DashboardController"
        autowire="constructor"/>

  <!-- One for each open connection to /admin/feed. -->
  <bean id="orderFeed" class="../web-example/admin/order-feed.js#OrderFeed" scope="websocket"
        autowire="constructor" destroy-method="close"/>
</beans>
