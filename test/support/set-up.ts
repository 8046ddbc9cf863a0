// The trace page is the one file that the source reads and only the build writes.
import { inject } from 'vitest';
import { host } from '../../src/host/index.js';

const { read } = host.files;
const page = `${host.paths.ownFolder}trace/page.html`;
host.files.read = (path) => (path === page ? inject('tracePage') : read(path));
