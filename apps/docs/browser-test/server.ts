import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const build = fileURLToPath(new URL('../build/', import.meta.url));
const types: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

/** Serves the built site on a free loopback port, as a static host would. */
export async function serveSite(): Promise<{ origin: string; close: () => void }> {
  if (!existsSync(join(build, 'index.html'))) throw new Error('The site is not built. Run build:site first.');
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? '/', 'http://localhost');
    const path = join(build, pathname, extname(pathname) ? '' : 'index.html');
    if (!existsSync(path)) response.writeHead(404).end();
    else
      response
        .setHeader('content-type', types[extname(path)] ?? 'application/octet-stream')
        .end(readFileSync(path));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close(),
  };
}
