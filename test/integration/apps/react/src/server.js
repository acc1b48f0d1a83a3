import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import App from './App.jsx';

export { head } from './head.ts';
export const render = () => renderToString(createElement(App));
