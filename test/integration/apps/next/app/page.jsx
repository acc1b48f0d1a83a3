'use client';
import { useEffect, useState } from 'react';
import { serialize, stringified } from 'unplugin-stringified';
import { themeFor } from './theme';

const toggle = stringified({
  async show({ target }) {
    target.textContent = themeFor(true);
  },
});
const plain = `<script>${toggle}</script><button id="plain" onclick="${toggle.show}">plain</button>`;

export default function Page() {
  const [clicks, setClicks] = useState(0);
  useEffect(() => void (document.body.dataset.hydrated = ''), []);
  return (
    <main>
      <div dangerouslySetInnerHTML={{ __html: plain }} />
      <button id="live" onClick={() => setClicks(clicks + 1)}>
        {serialize({ clicks, next: (n) => n + 1 })}
      </button>
    </main>
  );
}
