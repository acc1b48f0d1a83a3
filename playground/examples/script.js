import { script } from 'unplugin-stringified';
import { systemTheme, THEMES } from './themes.js';

function applyTheme(choice) {
  const theme = THEMES.includes(choice) ? choice : systemTheme();
  document.documentElement.dataset.theme = theme;
  document.querySelector('p').textContent = 'Theme: ' + theme;
}

export default `
<p></p>
<script>${script(applyTheme, 'auto')}</script>`;
