import type { Library } from './library.js';

export const nest: Library = {
  packages: /^@nestjs\//,
  probes: ['forwardRef', 'pipe'],
  hooks: [
    'onModuleInit',
    'onApplicationBootstrap',
    'onModuleDestroy',
    'beforeApplicationShutdown',
    'onApplicationShutdown',
  ],
};
