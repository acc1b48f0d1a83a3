import { stringified } from 'unplugin-stringified';

const config = {
  theme: { name: 'Meadow', accent: 'mediumseagreen' },
  token: 'server-only-secret',
};

const painter = stringified({
  paint({ target }) {
    target.style.background = config.theme.accent;
    target.textContent = config.theme.name;
  },
});

export default `
<script>${painter}</script>
<button onclick="${painter.paint}">Paint</button>`;
