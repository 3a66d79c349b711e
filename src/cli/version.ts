import { readFileSync } from 'node:fs';
import { packageFile } from '../io/package-files.js';

export function version(): string {
  return (JSON.parse(readFileSync(packageFile('#package'), 'utf8')) as { version: string }).version;
}
