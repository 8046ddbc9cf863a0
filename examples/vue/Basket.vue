<script setup lang="ts">
import { useBasket, type Payments } from './store';

defineProps<{ payments: Payments }>();
const basket = useBasket();
</script>

<template>
  <button @click="basket.pay(payments)">Pay {{ basket.total }}</button>
</template>
