<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:c="http://www.springframework.org/schema/c">

  <bean id="schema" class="../web-example/data/schema.js#Schema" init-method="create" c:dataSource-ref="dataSource"/>

  <bean id="dataSource" class="@electric-sql/pglite#PGlite" factory-method="create" destroy-method="close">
    <constructor-arg value="${db.dir}"/>
  </bean>
  <alias name="dataSource" alias="database"/>
</beans>
