import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [svelte({ configFile: false })],
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    // On a slow machine, such as a Pi, it would warn that compiling the components takes most of the time.
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
});
