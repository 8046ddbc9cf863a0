// The first price is right, and every later one is 0. Which line is to blame?
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { Mega, spy, trace } from 'megaspy';
import { createServices } from './shop/services.js';
import { openShop } from './shop/shop.js';

const real = createServices();
const services = {
  api: spy(real.api, { name: 'api' }),
  cache: spy(real.cache, { name: 'cache' }),
  events: spy(real.events, { name: 'events' }),
};

const shop = openShop(services);
console.log(`Tea costs ${await shop.priceOf('tea')}, and should cost 450.`);
console.log(`Coffee costs ${await shop.priceOf('coffee')}, and should cost 600.\n`);

trace().print();

const site = Mega(services.api).writes('pathname')[0]?.site;
if (site) {
  const line = readFileSync(site.file, 'utf8').split('\n')[site.line - 1];
  console.log(`\nThe shared URL was first changed at ${relative('.', site.file)}:${site.line}`);
  console.log(line);
} else {
  console.log('\nNothing changed the shared URL.');
}

const page = 'traces/playground.html';
trace().save(page);
console.log(`\nThe same trace as a page: ${page}`);
