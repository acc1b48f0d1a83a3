import { stringified } from 'unplugin-stringified';

function renderGreeting(user) {
  const greeter = stringified({
    greet({ target }) {
      target.textContent = 'Hello, ' + user.name;
    },
  });
  return `
<script>${greeter}</script>
<button onclick="${greeter.greet}">Greet</button>`;
}

export default renderGreeting({
  name: 'reader',
  session: 'server-only-secret',
});
