// Stands in for the server: runs the bundle, and sends back nothing but the text of its default export.
import { forwardConsole } from './console.js';

forwardConsole((entry) => postMessage(entry));

addEventListener('message', async ({ data: bundle }) => {
  let html = '';
  try {
    const module = await import(`data:text/javascript;charset=utf-8,${encodeURIComponent(bundle)}`);
    html = String(module.default ?? '');
  } catch (error) {
    console.error(error);
  }
  postMessage({ kind: 'page', html });
});
