<script setup>
import { serialize } from 'unplugin-stringified';
import { ref } from 'vue';

// Only the template changes it.
const state = { clicks: 0 };
const describe = () => serialize(state);
const text = ref(describe());
</script>

<template>
  <button id="live" @click="(state.clicks++, (text = describe()))">{{ text }}</button>
</template>
