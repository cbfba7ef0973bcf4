<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:p="http://www.springframework.org/schema/p">

  <import resource="settings.xml"/>

  <!-- The storefront. It sees the root context's beans, and not those of the admin area. -->
  <bean id="storefrontFilter" class="../web-example/storefront/storefront-filter.js#StorefrontFilter" autowire="constructor"/>

  <bean id="catalogueController" class="../web-example/storefront/catalogue-controller.js#CatalogueController"
        autowire="constructor"/>
  <bean id="cartController" class="../web-example/storefront/cart-controller.js#CartController"
        autowire="constructor" p:maxQuantity="${shop.maxQuantity}"/>
  <bean id="checkoutController" class="../web-example/storefront/checkout-controller.js#CheckoutController"
        autowire="constructor"/>
</beans>
