/** The variable part of an ECM or EMM: descriptors, one for each function (STD-B25 3.2.3.2 (3), 3.2.4.2 (3)). */
import {
  decodeFields,
  encodeFields,
  unsigned,
  type Field,
  type Layout,
  type Values,
} from '../../src/card/fields.js';
import { buildDescriptors, parseDescriptors } from '../../src/mpegts/descriptors.js';

export type FunctionTable = Record<string, { tag: number; layout: Layout }>;
export type Functions<Table extends FunctionTable> = {
  [Name in keyof Table]?: Values<Table[Name]['layout']>;
};

/** The field that holds the rest of a message. Unknown and unreadable descriptors are passed over. */
export function functions<Table extends FunctionTable>(table: Table): Field<Functions<Table>> {
  const rows = Object.entries(table);
  return {
    read(cursor) {
      const descriptors = parseDescriptors(cursor.rest());
      const found = rows.flatMap(([name, { tag, layout }]) => {
        const data = descriptors.find((descriptor) => descriptor.tag === tag)?.data;
        const values = data && decodeFields(layout, data)?.values;
        return values ? [[name, values]] : [];
      });
      return Object.fromEntries(found) as Functions<Table>;
    },
    write: (values) =>
      buildDescriptors(
        rows.flatMap(([name, { tag, layout }]) => {
          const value = values[name];
          return value ? [{ tag, data: encodeFields(layout, value) }] : [];
        }),
      ),
    show: (values) => Object.keys(values).join(', '),
  };
}

export const TIER_COUNT = 32;

/** Tiers 1 to 32 as a 32-bit mask, tier 1 in the lowest bit. */
export const tierSet: Field<number[]> = {
  read(cursor) {
    const mask = unsigned(4).read(cursor);
    return Array.from({ length: TIER_COUNT }, (_, bit) => bit + 1).filter(
      (tier) => (mask >>> (tier - 1)) & 1,
    );
  },
  write: (tiers) => unsigned(4).write(tiers.reduce((mask, tier) => mask | (1 << (tier - 1)), 0) >>> 0),
  show: (tiers) => tiers.join(', '),
};
