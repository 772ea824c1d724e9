import react from '@vitejs/plugin-react';
import { defaultClientConditions, defineConfig } from 'vite';

export default defineConfig({
  plugins: [react()],
  // Libraries are bundled from their sources, since dist/ may be missing or stale.
  resolve: { conditions: ['dragoman-source', ...defaultClientConditions] },
  build: {
    outDir: '../../../dist/services/console/public',
    emptyOutDir: true,
    reportCompressedSize: false,
  },
});
