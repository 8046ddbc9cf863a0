import { describeOwn } from '../runtime/builtins.js';
import type { Library } from './library.js';

export const react: Library = {
  packages: /^(react|react-dom|react-dom_client|react-is|react-reconciler|react-test-renderer)$/,
  probes: [
    '_owner',
    '_store',
    '_debugInfo',
    '_debugStack',
    'displayName',
    'defaultProps',
    // Up to React 18.
    'propTypes',
    'PropTypes',
    'getDefaultProps',
    'contextType',
    'contextTypes',
    'childContextTypes',
    'getDerivedStateFromProps',
    'getDerivedStateFromError',
    'isReactComponent',
    'render',
  ],
  hooks: ['props', 'state', 'shouldComponentUpdate', 'getSnapshotBeforeUpdate'],
  reserved: ['$$typeof'],
  renders: true,
  isComponent(value) {
    const brand: unknown = describeOwn(value, '$$typeof')?.value;
    return (
      typeof brand === 'symbol' && /^react\.(memo|forward_ref|lazy)$/.test(brand.description ?? '')
    );
  },
};
