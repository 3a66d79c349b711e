# yaml-language-server: $schema=../../docs/script.schema.json
# A PMT here is its body: PCR PID, the first loop, and the streams. C1 01 84 says "copy once", and C1 01 04 "copy freely".
scripts:
  - name: Altered copy control counts up to the threshold, and one sound check clears it
    clause: Part 3, figure 4-5
    card: test
    steps:
      - &keys { send: REM, with: { rmpEmm: { workKeys: [1] } } }
      - &sound { send: RPM, with: { serviceId: 1, pmt: E100 F003 C10184 } }
      - &passes
        send: REC
        with:
          &twice {
            rmpEcm:
              { checks: [{ threshold: 2, items: [&once { tag: 0xC1, level: 1, code: 0x90000000 }, *once] }] },
          }
        expect: &none { returnCode: 2100, fields: { tamperedServices.length: 0 } }
      - &altered { send: RPM, with: { serviceId: 1, pmt: E100 F003 C10104 } }
      - *passes
      - {
          send: REC,
          with: *twice,
          expect: &first { fields: { tamperedServices.length: 1, tamperedServices.0: 1 } },
        }
      - *sound
      - *passes
      - *altered
      - *passes

  - name: An ECM-F1 leaves the verdict as it is, and tuning clears it
    clause: Part 3, figure 4-6
    card: test
    steps:
      - *keys
      - *altered
      - { send: REC, with: &f1 { rmpEcm: { form: f1 } }, expect: *none }
      - &caught {
          send: REC,
          with: &check { rmpEcm: { checks: [&atOnce { items: [*once] }] } },
          expect: *first,
        }
      - { send: REC, with: *f1, expect: *first }
      - { send: RTU, with: { transportStreamId: 1 } }
      - *altered
      - { send: REC, with: *f1, expect: *none }

  - name: No check, two checks, or a threshold of 0 clears every service
    clause: Part 3, figure 4-5
    card: test
    steps:
      - *keys
      - *altered
      - *caught
      - { send: REC, with: { rmpEcm: { form: f0 } }, expect: *none }
      - *caught
      - { send: REC, with: { rmpEcm: { checks: [*atOnce, *atOnce] } }, expect: *none }
      - *caught
      - { send: REC, with: { rmpEcm: { checks: [{ threshold: 0, items: [*once] }] } }, expect: *none }

  - name: Three services take turns under one ECM
    clause: Part 3, figure 4-8
    card: test
    steps:
      - *keys
      - *sound
      - { send: RPM, with: { serviceId: 2, pmt: E100 F003 C10104 } }
      - { send: RPM, with: { serviceId: 3, pmt: E100 F003 C10104 } }
      - { send: REC, with: *check, expect: *none }
      - &two
        send: REC
        with: { rmpEcm: { checks: [{ serviceId: 2, items: [*once] }] } }
        expect: &second { fields: { tamperedServices.length: 1, tamperedServices.0: 2 } }
      - {
          send: REC,
          with: &three { rmpEcm: { checks: [{ serviceId: 3, threshold: 2, items: [*once] }] } },
          expect: *second,
        }
      - { repeat: 3, steps: [{ send: REC, with: *f1, expect: *second }] }
      - { send: REC, with: *check, expect: *second }
      - *two
      - { send: REC, with: *three, expect: { fields: { tamperedServices.length: 2, tamperedServices.1: 3 } } }

  - name: A service that goes unmentioned for a whole round is cleared
    clause: Part 3, 4.8.1.10
    card: test
    steps:
      - *keys
      - *altered
      - { send: RPM, with: { serviceId: 2, pmt: E100 F000 } }
      - *caught
      - { send: REC, with: &other { rmpEcm: { checks: [{ serviceId: 2 }] } }, expect: *first }
      - { send: REC, with: *other, expect: *none }

  - name: A descriptor that was removed, or put on a stream, is tampering too
    clause: Part 3, 3.2.6.4
    card: test
    steps:
      - *keys
      - { send: RPM, with: { serviceId: 1, pmt: E100 F000 } }
      - *caught
      - { send: RPM, with: { serviceId: 1, pmt: E100 F003 C10184 02 E100 F003 C10184 } }
      - *caught
      - *sound
      - {
          send: REC,
          with: { rmpEcm: { checks: [{ items: [{ tag: 0xDE, level: 1, code: 0 }] }] } },
          expect: *first,
        }

  - name: Level 0 checks every byte, level 1 only its fields, and other tags and levels nothing
    clause: Part 3, 3.2.6.4
    card: test
    steps:
      - *keys
      - { send: RPM, with: { serviceId: 1, pmt: E100 F006 C10184 DE01EE } }
      - {
          send: REC,
          with: &all { rmpEcm: { checks: [{ items: [{ tag: 0xC1, level: 0, code: 0x84D0E429 }] }] } },
          expect: *none,
        }
      - { send: RPM, with: { serviceId: 1, pmt: E100 F007 C102A410 DE010E } }
      - { send: REC, with: *all, expect: *first }
      - {
          send: REC,
          with: { rmpEcm: { checks: [{ items: [*once, { tag: 0xDE, level: 1, code: 0x77FFFFFF }] }] } },
          expect: *none,
        }
      - {
          send: REC,
          with: { rmpEcm: { checks: [{ items: [{ tag: 0xDE, level: 1, code: 0x78000000 }] }] } },
          expect: *first,
        }
      - {
          send: REC,
          with:
            {
              rmpEcm:
                { checks: [{ items: [{ tag: 0x55, level: 0, code: 0 }, { tag: 0xC1, level: 2, code: 0 }] }] },
            },
          expect: *none,
        }
