<script>
  import { serialize } from 'unplugin-stringified';

  // Only the template changes it.
  const tally = { clicks: 0 };
  const describe = () => serialize(tally);
  let text = $state(describe());
</script>

<button id="live" onclick={() => (tally.clicks++, (text = describe()))}>{text}</button>
