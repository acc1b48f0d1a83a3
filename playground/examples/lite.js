import { script } from 'unplugin-stringified/lite';
import { plural } from './text.js';

function showInbox({ name, unread }) {
  document.body.append(name + ': ' + plural(unread, 'message'));
}

const render = (inbox) => `
<script>${script(showInbox, inbox)}</script>`;

export default render({ name: 'Inbox', unread: 3 });
