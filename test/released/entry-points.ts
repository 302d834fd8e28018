import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const packagesFolder = join(import.meta.dirname, '../../packages');

/** What a program can import. */
export interface EntryPoint {
  /** Such as `@mor/h2opt/bilinear`. */
  readonly name: string;
  /** The built declarations. */
  readonly types: string;
}

/** Every entry point that the packages export, but for `/internal`. */
export function publicEntryPoints(): EntryPoint[] {
  return readdirSync(packagesFolder).flatMap((folder) => {
    const manifest: { name: string; exports: Record<string, { types: string }> } = JSON.parse(
      readFileSync(join(packagesFolder, folder, 'package.json'), 'utf8'),
    );
    return Object.entries(manifest.exports)
      .filter(([subpath]) => subpath !== './internal')
      .map(([subpath, { types }]) => ({
        name: manifest.name + subpath.slice(1),
        types: join(packagesFolder, folder, types),
      }));
  });
}
