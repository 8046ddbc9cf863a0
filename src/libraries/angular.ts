import type { Library } from './library.js';

export const angular: Library = {
  packages: /^@angular[/_]/,
  probes: ['subscribe'],
  hooks: [
    'ngOnChanges',
    'ngOnInit',
    'ngDoCheck',
    'ngAfterContentInit',
    'ngAfterContentChecked',
    'ngAfterViewInit',
    'ngAfterViewChecked',
    'ngOnDestroy',
  ],
};
