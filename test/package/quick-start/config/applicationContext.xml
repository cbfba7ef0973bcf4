<beans>
  <bean id="cart" class="./shop.js#Cart" scope="session"><aop:scoped-proxy/></bean>
  <bean id="checkout" class="./shop.js#Checkout" c:cart-ref="cart" p:maxItems="${shop.maxItems:50}"/>
</beans>
