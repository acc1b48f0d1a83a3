import { render as renderComponent } from 'svelte/server';
import App from './App.svelte';

export { head } from './head.ts';
export const render = () => renderComponent(App).body;
