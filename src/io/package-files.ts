import { createRequire } from 'node:module';

const requireHere = createRequire(import.meta.url);

/** Loads a package, or a part of Node, when it is first needed. `import()` would first start the ES module loader. */
export const load: (name: string) => unknown = requireHere;

/** The path of a file named under "imports" in package.json, or of a package's entry, the same from source and from dist. */
export function packageFile(name: `#${string}` | 'aribb24.js'): string {
  return requireHere.resolve(name);
}
