import type { ReactNode } from 'react';
import { serialize } from 'unplugin-stringified';
import { themeFor } from '@/theme';

const applyTheme = serialize((): void => {
  (window as Window & { theme?: string }).theme = themeFor(matchMedia('(prefers-color-scheme: dark)').matches);
});

export default function Layout({ children }: { children: ReactNode }) {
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
