import { createRequire } from 'node:module';

/** The path of a file named under "imports" in package.json, the same from source and from dist. */
export function packageFile(name: `#${string}`): string {
  return createRequire(import.meta.url).resolve(name);
}
