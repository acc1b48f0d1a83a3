import { useEffect } from 'react';
import { useSearchParams } from 'react-router';
import { script, serialize } from 'unplugin-stringified';
import { GREETING, themeFor } from '../settings';

const greet = (name: string) => script((who: string) => (window.seen ??= []).push(`${GREETING} ${who}`), name);

export default function Home() {
  const [query] = useSearchParams();
  useEffect(() => void (document.body.dataset.hydrated = (0, eval)(script(() => themeFor(true)))), []);
  return (
    <main>
      <p id="folded">{serialize({ GREETING })}</p>
      {query.getAll('name').map((name) => (
        <script key={name} dangerouslySetInnerHTML={{ __html: greet(name) }} />
      ))}
    </main>
  );
}
