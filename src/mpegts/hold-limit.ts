/** How far a packet may lie before the PMT or ECM that opens it: 15 s of a terrestrial broadcast. */
export const HOLD_LIMIT = 32 << 20;
