import { useEffect, useState } from 'react';
import { serialize, stringified } from 'unplugin-stringified';
import { GREETING } from './settings.ts';

const counter = stringified({
  count: 0,
  async add({ target }) {
    target.textContent = `${GREETING} ${++this.count}`;
  },
});
const plain = `<script>${counter}</script><button id="plain" onclick="${counter.add}">plain</button>`;

export default function App() {
  const [clicks, setClicks] = useState(0);
  useEffect(() => void (document.body.dataset.hydrated = ''), []);
  // Fast Refresh instruments what looks like a hook or a component.
  const useLabel = () => globalThis.useGreeting(GREETING);
  return (
    <main>
      <div dangerouslySetInnerHTML={{ __html: plain }} />
      <p id="folded">{serialize({ GREETING })}</p>
      <p id="pinned">{serialize({ clicks, useLabel })}</p>
      <button id="live" onClick={() => setClicks(clicks + 1)}>
        {serialize({ clicks })}
      </button>
    </main>
  );
}
