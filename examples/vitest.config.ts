import vue from '@vitejs/plugin-vue';
import megaspy from 'megaspy/plugin';
import { defineConfig } from 'vitest/config';

export default defineConfig({ plugins: [vue(), megaspy()] });
