import react from '@vitejs/plugin-react';
import stringified from 'unplugin-stringified/vite';

export default { plugins: [react(), stringified({ report: 'sites.json', strict: true })] };
