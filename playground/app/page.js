import { cspSources } from 'unplugin-stringified/csp';
import tokens from '../tokens.css?inline';
import { counter } from './counter.js';
import layout from './page.css?inline';
import { theme } from './theme.js';
import { createVisit } from './visit.js';

const styles = tokens + layout;
const escapeHtml = (text) => String(text).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

const card = ({ title, outcome, file, about, controls, script }) => `
<section>
  <div>
    <h2>${title} <span class="outcome ${outcome}">${outcome}</span></h2>
    <p>${about}</p>
    <p class="controls">${controls}</p>
  </div>
  <figure>
    <figcaption>The script on this page, from ${file}</figcaption>
    <pre>${escapeHtml(script)}</pre>
  </figure>
</section>`;

/** Renders one request. The policy is also in the page, so it holds where the page is opened as a file. */
export async function renderPage({ name, isServed }) {
  const visit = createVisit(name);
  // It runs in the head, before the first paint, so the wrong theme never flashes.
  const themeScript = `${theme}${theme.apply};`;
  const scriptSources = await cspSources(counter, visit, themeScript, theme.toggle);
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    `script-src ${scriptSources.join(' ')}`,
    `style-src ${await cspSources(styles)}`,
  ].join('; ');

  const cards = [
    {
      title: 'Counter',
      outcome: 'folded',
      file: 'app/counter.js',
      about: 'The whole object is static, so its script was written once, at build time.',
      controls: `<button onclick="${counter.decrement}" aria-label="Decrement">−</button>
      <output id="count">${counter.count}</output>
      <button onclick="${counter.increment}" aria-label="Increment">+</button>`,
      script: counter,
    },
    {
      title: 'Theme',
      outcome: 'folded',
      file: 'app/theme.js',
      about: 'Its methods use a helper and a constant from another module. Both were carried into the script.',
      controls: `<button onclick="${theme.toggle}">Switch theme</button>`,
      script: themeScript,
    },
    {
      title: 'Visit',
      outcome: 'pinned',
      file: 'app/visit.js',
      about: `The data is written for each request, and the function’s text was fixed at build time.
      ${isServed ? 'Try <a href="/?name=%3C/script%3E">a name that looks like markup</a>.' : ''}`,
      controls: `<button onclick="${visit.greet}">Greet</button> <output id="greeting"></output>`,
      script: visit,
    },
  ];

  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Demo · unplugin-stringified</title>
<style>${styles}</style>
<script>${themeScript}</script>
<script>${counter}</script>
<script>${visit}</script>
</head>
<body>
<header class="masthead">
  <b>unplugin-<span>stringified</span></b>
  ${isServed ? '<nav aria-label="Pages"><a href="/" aria-current="page">Demo</a><a href="/editor">Editor</a></nav>' : ''}
</header>
<main>
<h1>No bundle was loaded for this page.</h1>
<p class="lead">Each button calls a handler that the server printed into the HTML, and the browser runs only the
scripts whose hashes it was given.</p>
${cards.map(card).join('')}
<section>
  <div>
    <h2>Content Security Policy</h2>
    <p><code>cspSources</code> hashed each script and attribute above. Any other inline script is blocked.</p>
  </div>
  <figure>
    <figcaption>The policy of this page</figcaption>
    <pre>${escapeHtml(policy.replaceAll('; ', ';\n').replace(/ (?='sha|'unsafe)/g, '\n  '))}</pre>
  </figure>
</section>
</main>
</body>
</html>
`;
  return { html, policy };
}
