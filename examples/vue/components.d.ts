declare module '*.vue' {
  const component: import('vue').DefineComponent<{ payments: import('./store').Payments }>;
  export default component;
}
