# yaml-language-server: $schema=../../docs/script.schema.json
# RMP has no card. These scripts reach the receiver through the test card's own commands.
scripts:
  - name: Both forms of ECM open, under each CBC initial value
    clause: Part 3, figure 4-3
    card: test
    steps:
      - &keys {
          send: REM,
          with: { rmpEmm: { workKeys: [1, 2], pointer: 3, cbc: 2 } },
          expect: &ok { returnCode: 2100 },
        }
      - send: REC
        with: { rmpEcm: { form: f0, cbc: 0 } }
        expect: &open { returnCode: 2100, fields: { oddKey: 1112131415161718, evenKey: 2122232425262728 } }
      - { send: REC, with: { rmpEcm: { form: f1, cbc: 1 } }, expect: *open }
      - { send: REC, with: { rmpEcm: { form: f0, cbc: 2, workKey: 2 } }, expect: *open }
      - { send: REC, with: { rmpEcm: { form: f1, cbc: 3, workKey: 2 } }, expect: *open }

  - name: Before any EMM, and for another group, there is no work key
    clause: Part 3, figure 4-3
    card: test
    steps:
      - {
          send: REC,
          with: { rmpEcm: { group: 0, workKey: 0, form: f1 } },
          expect: &noKey { returnCode: rmpNoWorkKey },
        }
      - *keys
      - { send: REC, with: { rmpEcm: { group: 2 } }, expect: *noKey }
      - { send: REC, with: { rmpEcm: { group: 2, form: f1 } }, expect: *noKey }

  - name: An ECM-F0 needs its work key, and is refused if it was altered
    clause: Part 3, figure 4-4
    card: test
    steps:
      - *keys
      - { send: REC, with: { rmpEcm: { workKey: 3 } }, expect: *noKey }
      - {
          send: REC,
          with: { rmpEcm: { tamper: 4 } },
          expect: &altered { returnCode: rmpEcmTampered, fields: { oddKey: 0000000000000000 } },
        }
      - { send: REC, with: { rmpEcm: { tamper: 40 } }, expect: *altered }

  - name: An ECM-F1 needs its work key, and more pairs than the pointer
    clause: Part 3, figure 4-6
    card: test
    steps:
      - *keys
      - { send: REC, with: { rmpEcm: { form: f1, workKey: 3 } }, expect: *noKey }
      - { send: REC, with: { rmpEcm: { form: f1, pairs: 3 } }, expect: *noKey }
      - { send: REC, with: { rmpEcm: { form: f1, pairs: 4, tamper: 10 } }, expect: *open }

  - name: A revoked receiver opens neither form, until the flag is lowered
    clause: Part 3, 4.8.1.4
    card: test
    steps:
      - *keys
      - { send: REM, with: { rmpEmm: { revoked: true, notice: Call us } }, expect: *ok }
      - { send: REC, with: { rmpEcm: { form: f0 } }, expect: &revoked { returnCode: rmpRevoked } }
      - { send: REC, with: { rmpEcm: { form: f1 } }, expect: *revoked }
      - { send: REM, with: { rmpEmm: { revoked: false } } }
      - &opens { send: REC, with: { rmpEcm: { form: f0 } }, expect: *open }
      - { send: REM, with: { rmpEmm: { revoked: true, workKeys: [1] } } }
      - { send: REC, with: { rmpEcm: { workKey: 9 } }, expect: *revoked }
      - *keys
      - *opens

  - name: A broken ECM is discarded, and an unknown or broken descriptor is passed over
    clause: Part 3, 4.8.1
    card: test
    steps:
      - *keys
      - { send: REC, with: { rmpEcm: { append: E0 05 00 } }, expect: &broken { returnCode: rmpMalformed } }
      - { send: REC, with: { rmpEcm: { length: 40 } }, expect: *broken }
      - { send: REC, with: { rmpEcm: { form: f1, length: 73 } }, expect: *broken }
      - { send: REC, with: { rmpEcm: 01 0001 0000000000 01 00 }, expect: *broken }
      - { send: REC, with: { rmpEcm: { append: 99 01 00 E0 01 00 } }, expect: *open }
      - { headend: { rmpEcm: { form: f1, from: 8 } }, as: rest }
      - { send: REC, with: { rmpEcm: 3F 0001 FFFFFFFFFF $rest }, expect: *open }

  - name: EMMs are taken for the model ID and the maker ID, and for no other
    clause: Part 3, figure 4-11
    card: test
    steps:
      - {
          send: RST,
          expect:
            { fields: { deviceIds.length: 2, deviceIds.0: 2000000000000100, deviceIds.1: 4000000000000100 } },
        }
      - {
          send: REM,
          with: { rmpEmm: { to: model, id: 2, workKeys: [1] } },
          expect: &foreign { returnCode: rmpNotAddressed },
        }
      - { send: REM, with: { rmpEmm: { to: maker, id: 2, workKeys: [1] } }, expect: *foreign }
      - { send: REM, with: { rmpEmm: { generation: 1, workKeys: [1] } }, expect: *foreign }
      - { send: REC, with: { rmpEcm: { form: f0 } }, expect: *noKey }
      - { headend: { rmpEmm: { to: model, id: 0 } }, as: lowest }
      - { headend: { rmpEmm: { to: model, id: 9 } }, as: highest }
      - { headend: { rmpEmm: { to: model, workKeys: [1] } }, as: ours }
      - { send: REM, with: { rmpEmm: $lowest $highest $ours }, expect: *ok }
      - *opens

  - name: Only a higher update number counts, and model and maker share the count
    clause: Part 3, figure 4-9
    card: test
    steps:
      - { send: REM, with: { rmpEmm: { updateNumber: 5, workKeys: [1] } }, expect: *ok }
      - {
          send: REM,
          with: { rmpEmm: { updateNumber: 5, workKeys: [7] } },
          expect: &old { returnCode: rmpAlreadyTaken },
        }
      - { send: REM, with: { rmpEmm: { updateNumber: 4, workKeys: [7], to: model } }, expect: *old }
      - *opens
      - { send: REM, with: { rmpEmm: { updateNumber: 6, workKeys: [7], to: model } }, expect: *ok }
      - { send: REC, with: { rmpEcm: { form: f0 } }, expect: *noKey }

  - name: Update number 0000 is always taken and never stored, and FFFF starts the count again
    clause: Part 3, figure 4-9
    card: test
    steps:
      - { send: REM, with: { rmpEmm: { updateNumber: 5, workKeys: [7] } } }
      - *keys
      - *opens
      - { send: RST, expect: { fields: { updateNumber: 5 } } }
      - {
          repeat: 2,
          steps: [{ send: REM, with: { rmpEmm: { updateNumber: 0xFFFF, workKeys: [8] } }, expect: *ok }],
        }
      - { send: RST, expect: { fields: { updateNumber: 0 } } }
      - { send: REC, with: { rmpEcm: { workKey: 8 } }, expect: *open }
      - { send: REM, with: { rmpEmm: { updateNumber: 1 } }, expect: *ok }

  - name: An altered EMM changes nothing, not even for a new group
    clause: Part 3, figure 4-9
    card: test
    steps:
      - *keys
      - {
          send: REM,
          with: { rmpEmm: { updateNumber: 9, workKeys: [7], tamper: 30 } },
          expect: &forged { returnCode: rmpEmmTampered },
        }
      - { send: REM, with: { rmpEmm: { workKeys: [7], tamper: 11 } }, expect: *forged }
      - { send: RST, expect: { fields: { group: 1, updateNumber: 0 } } }
      - *opens

  - name: A new group starts the station's data afresh, whatever its update number
    clause: Part 3, 4.8.3.4
    card: test
    steps:
      - { send: REM, with: { rmpEmm: { updateNumber: 9, workKeys: [1], renew: { generation: 1 } } } }
      - { send: REM, with: { rmpEmm: { updateNumber: 1, group: 2 } }, expect: *ok }
      - { send: RST, expect: { fields: { group: 2, updateNumber: 1, deviceIds.length: 2 } } }
      - { send: REC, with: { rmpEcm: { group: 2 } }, expect: *noKey }

  - name: A new generation has its own ID and key, replaces the last, and keeps the count
    clause: Part 3, figure 4-10
    card: test
    steps:
      - { send: REM, with: { rmpEmm: { updateNumber: 1, renew: { generation: 1, parameter: 01020304 } } } }
      - { send: REM, with: { rmpEmm: { updateNumber: 2, to: model, renew: { generation: 9 } } } }
      - {
          send: RST,
          expect:
            { fields: { deviceIds.length: 4, deviceIds.1: 2000000000000109, deviceIds.3: 4000000000000101 } },
        }
      - {
          send: REM,
          with: { rmpEmm: { generation: 1, parameter: 01020305, workKeys: [1] } },
          expect: *forged,
        }
      - { send: REM, with: { rmpEmm: { generation: 1, parameter: 01020304, updateNumber: 2 } }, expect: *old }
      - {
          send: REM,
          with: { rmpEmm: &first { generation: 1, parameter: 01020304, workKeys: [1] } },
          expect: *ok,
        }
      - *opens
      - { send: REM, with: { rmpEmm: { renew: { generation: 2 } } }, expect: *ok }
      - { send: REM, with: { rmpEmm: *first }, expect: *foreign }

  - name: Descriptors F3 and F4 each set the keys of one form
    clause: Part 3, 4.8.3.11
    card: test
    steps:
      - { send: REM, with: { rmpEmm: { only: f0, workKeys: [1] } } }
      - *opens
      - { send: REC, with: { rmpEcm: { form: f1 } }, expect: *noKey }
      - { send: REM, with: { rmpEmm: { only: f1, workKeys: [5], pointer: 2 } } }
      - { send: REC, with: { rmpEcm: { form: f1, workKey: 5 } }, expect: *open }
      - *opens

  - name: A broken EMM is discarded, and an unknown or broken descriptor is passed over
    clause: Part 3, 4.8.3
    card: test
    steps:
      - { send: REM, with: { rmpEmm: { workKeys: [1], append: F5 09 01 } }, expect: *broken }
      - { send: REM, with: { rmpEmm: { workKeys: [1], length: 50 } }, expect: *broken }
      - { send: REC, with: { rmpEcm: { form: f0 } }, expect: *noKey }
      - send: REM
        with:
          {
            rmpEmm:
              { workKeys: [1], append: 99 01 00 F5 01 02 F1 06 03 01 00000000 F1 06 01 00 00000000 F3 01 00 },
          }
        expect: *ok
      - { send: RST, expect: { fields: { revoked: false, deviceIds.length: 2 } } }
      - *opens

  - name: Each station has its own data, even within one group
    clause: Part 3, 4.7.3
    card: test
    steps:
      - { send: REM, with: { rmpEmm: { updateNumber: 5, workKeys: [1] } } }
      - { send: RTU, with: { transportStreamId: 2 } }
      - { send: REC, with: { rmpEcm: { form: f0 } }, expect: *noKey }
      - { send: REM, with: { rmpEmm: { updateNumber: 1, revoked: true } }, expect: *ok }
      - { send: RTU, with: { transportStreamId: 1 } }
      - *opens
