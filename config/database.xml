<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:aop="http://www.springframework.org/schema/aop"
       xmlns:c="http://www.springframework.org/schema/c">

  <bean id="schema" class="../web-example/data/schema.js#Schema" init-method="create" c:dataSource-ref="dataSource"/>

  <beans profile="!postgres">
    <bean id="dataSource" class="@electric-sql/pglite#PGlite" factory-method="create" destroy-method="close">
      <constructor-arg value="${db.dir}"/>
    </bean>
    <alias name="dataSource" alias="database"/>
  </beans>

  <beans profile="postgres">
    <bean id="dataSource" class="pg#Pool" destroy-method="end">
      <constructor-arg>
        <props>
          <prop key="connectionString">${db.url}</prop>
          <prop key="max">${db.poolSize}</prop>
          <prop key="connectionTimeoutMillis">${db.timeout}</prop>
        </props>
      </constructor-arg>
    </bean>
    <bean class="../web-example/data/pool-errors.js#PoolErrors" c:pool-ref="dataSource"/>

    <!-- A request borrows at its first query, and gives back when it ends, however it ends. -->
    <bean id="database" class="../web-example/data/unit-of-work.js#UnitOfWork" scope="request"
          init-method="borrow" destroy-method="release" c:pool-ref="dataSource">
      <aop:scoped-proxy/>
    </bean>
  </beans>
</beans>
