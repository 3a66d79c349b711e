export { Packetizer as SectionPacketizer, inFormatOf } from './mux.js';
