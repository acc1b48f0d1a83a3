import dayjs from 'dayjs';
import { script } from 'unplugin-stringified';
import { plural } from './text.js';

const FORMAT = 'D MMMM YYYY';

function showDue(start, days) {
  const due = dayjs(start).add(days, 'day').format(FORMAT);
  document.body.append(`Due in ${plural(days, 'day')}: ${due}`);
}

export default `
<script>${script(showDue, '2024-05-01', 30)}</script>`;
