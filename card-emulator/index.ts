/** `dird/emulator`: the test card and the head-end that makes streams for it. Neither opens a real broadcast. */
import '../src/io/refuse-bundling.js';

export type { NewCardOptions } from './card/new-card.js';
export { TestCard } from './card/test-card.js';
export { serveCentre } from './centre/host-side.js';
export { TestCentre, type BilledPurchase, type TestCentreOptions } from './centre/test-centre.js';
export { createHeadendStream, type HeadendStream } from './headend/headend-stream.js';
export type { HeadendReport } from './headend/headend.js';
export type { PackPlan } from './headend/pack-plan.js';
export { packFiles } from './headend/pack.js';
export { readPlan, type Plan } from './headend/plan.js';
export { serveCcid, type CcidHost, type CcidOptions } from './hosts/ccid.js';
export type { Faults } from './hosts/faults.js';
export { emulatorReader, type EmulatorReader, type HostOptions } from './hosts/in-process.js';
export { serveSerial, type SerialHostOptions } from './hosts/serial.js';
export type { PluggableCard } from './hosts/slot.js';
export { serveVpcd, type Host, type VpcdOptions } from './hosts/vpcd.js';
export { createRmpFile, createRmpReceiver, openRmpReceiver, type RmpIdentity } from './rmp-receiver.js';
export type { RmpReceiver, RmpStatus } from '../src/rmp/receiver.js';
