import { createSSRApp } from 'vue';
import { renderToString } from 'vue/server-renderer';
import App from './App.vue';

export { head } from './head.ts';
export const render = () => renderToString(createSSRApp(App));
