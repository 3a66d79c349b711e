import library from 'mpegts.js';

/** Its types declare a default export, where the CommonJS file is that object itself. */
export const mpegts = library as unknown as typeof library.default;
mpegts.LoggingControl.enableAll = false;
