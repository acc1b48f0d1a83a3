import { serialize } from 'unplugin-stringified';
import { themeFor } from '@/theme';

const applyTheme = serialize(() => {
  window.theme = themeFor(matchMedia('(prefers-color-scheme: dark)').matches);
});

export default function Layout({ children }) {
  return (
    <html lang="en">
      <head>
        <link rel="icon" href="data:," />
        <script dangerouslySetInnerHTML={{ __html: `(${applyTheme})()` }} />
      </head>
      <body>{children}</body>
    </html>
  );
}
