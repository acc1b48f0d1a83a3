import { Outlet, Scripts } from 'react-router';
import { script } from 'unplugin-stringified';
import { themeFor } from './settings';

const applyTheme = script((isDark: boolean) => (document.documentElement.dataset.theme = themeFor(isDark)), false);

export default function Root() {
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <link rel="icon" href="data:," />
        <script dangerouslySetInnerHTML={{ __html: applyTheme }} />
      </head>
      <body>
        <Outlet />
        <Scripts />
      </body>
    </html>
  );
}
