export function theme(): string {
  return window.matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
}

export function follow(element: Element): void {
  new ResizeObserver(() => element.scrollIntoView({ block: 'end' })).observe(element);
}

export function refresh(): void {
  if (!navigator.onLine) return;
  if (window.location.pathname === '/old') window.location.assign('/new');
  else window.location.reload();
}

export function apiUrl(): string {
  return import.meta.env.DEV ? '/api' : import.meta.env.VITE_API_URL;
}
