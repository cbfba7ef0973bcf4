<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:mvc="http://www.springframework.org/schema/mvc"
       xmlns:p="http://www.springframework.org/schema/p">

  <!-- The storefront: plain JavaScript classes. A bean that is named like a path answers that path. -->
  <bean id="catalogueController" name="/" autowire="constructor"
        class="../web-example/storefront/catalogue-controller.js#CatalogueController"/>
  <bean id="cartController" name="/cart" autowire="constructor" p:maxQuantity="${shop.maxQuantity}"
        class="../web-example/storefront/cart-controller.js#CartController"/>
  <bean id="addToCartController" name="/cart/add" autowire="constructor"
        class="../web-example/storefront/cart-controller.js#AddToCartController"/>
  <bean id="checkoutController" name="/checkout" autowire="constructor"
        class="../web-example/storefront/checkout-controller.js#CheckoutController"/>
  <bean id="thanksController" name="/thanks"
        class="../web-example/storefront/checkout-controller.js#ThanksController"/>
  <bean id="errorController" name="/error"
        class="../web-example/storefront/error-controller.js#ErrorController"/>

  <mvc:resources mapping="/assets/**" location="classpath:web-example/public/"/>

  <bean id="pageFrame" class="../web-example/storefront/page-frame.js#PageFrame" autowire="constructor"/>
  <mvc:interceptors>
    <mvc:interceptor>
      <mvc:mapping path="/**"/>
      <mvc:exclude-mapping path="/assets/**"/>
      <mvc:exclude-mapping path="/error"/>
      <ref bean="pageFrame"/>
    </mvc:interceptor>
  </mvc:interceptors>
</beans>
