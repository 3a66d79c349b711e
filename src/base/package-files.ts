import { createRequire } from 'node:module';

/** Loads a package when it is first needed, and without the delay of the ES module loader. */
export const requirePackage: (name: string) => unknown = createRequire(import.meta.url);

/** The path of a file named under "imports" in package.json, the same from source and from dist. */
export function packageFile(name: `#${string}`): string {
  return createRequire(import.meta.url).resolve(name);
}
