/**
 * Stops a program that has bundled dird, whose kernels, threads and bindings are files that a bundler leaves behind.
 * Each entry point imports this first, since a bundled dependency would otherwise fail sooner, and misleadingly.
 */
import { message } from '../messages/message.js';
import { DirdError } from '../util/errors.js';

// In a bundle this is the bundle's own address, or nothing at all if the bundle is CommonJS.
const { url = '' } = import.meta as { url?: string };
if (!url.includes('/io/refuse-bundling.')) throw new DirdError(message('libraryBundled'));
