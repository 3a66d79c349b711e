# yaml-language-server: $schema=../../docs/script.schema.json
# The return codes of ECM, CHK, PVS and PPV in tables 4-58 to 4-60.
scripts:
  - name: A programme under contract gives its keys
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - {
          send: ECM,
          with: { ecm: &tier { tiers: [1] } },
          expect: { returnCode: 0800, fields: &keys { oddKey: 1112131415161718, evenKey: 2122232425262728 } },
        }
      - { send: CHK, with: { contractInfo: *tier }, expect: { returnCode: 0800 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *tier },
          expect: { returnCode: 0800 },
        }
      - { send: ECM, with: { ecm: { free: true } }, expect: { returnCode: 0800, fields: *keys } }
      - { send: CHK, with: { contractInfo: { free: true } }, expect: { returnCode: 0800 } }
      - { send: ECM, with: { ecm: { tiers: [1, 9] } }, expect: { returnCode: 0800, fields: *keys } }

  - name: Without a contract there are no keys
    clause: 4.3.3.5 (2)
    card: blank
    steps:
      - { send: EMM, with: { emm: { workKey: 1, tiers: [2] } } }
      - {
          send: ECM,
          with: { ecm: *tier },
          expect:
            { returnCode: 8901, fields: &noKeys { oddKey: 0000000000000000, evenKey: 0000000000000000 } },
        }
      - { send: CHK, with: { contractInfo: *tier }, expect: { returnCode: 8901 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *tier },
          expect: { returnCode: 8901 },
        }
      - {
          send: ECM,
          with: { ecm: &prepaid { ppv: { programmeNumber: 7, price: 100, prepaid: true } } },
          expect: { returnCode: 8501, fields: *noKeys },
        }
      - { send: CHK, with: { contractInfo: *prepaid }, expect: { returnCode: 8501 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *prepaid },
          expect: { returnCode: 8501 },
        }
      - {
          send: ECM,
          with: { ecm: &postpaid { ppv: { programmeNumber: 7, price: 100 } } },
          expect: { returnCode: 8301, fields: *noKeys },
        }
      - { send: CHK, with: { contractInfo: *postpaid }, expect: { returnCode: 8301 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *postpaid },
          expect: { returnCode: 8301 },
        }

  - name: A contract holds through its last day, and no longer
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - { send: EMM, with: { emm: { tiers: [1], postpaid: true, prepaid: true, expires: 2026-04-01 } } }
      - clock: 2026-04-01 23:59:59
      - { send: ECM, with: { ecm: *tier }, expect: { returnCode: 0800, fields: *keys } }
      - { send: CHK, with: { contractInfo: *tier }, expect: { returnCode: 0800 } }
      - clock: +1s
      - { send: ECM, with: { ecm: *tier }, expect: { returnCode: 8902, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *tier }, expect: { returnCode: 8902 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *tier },
          expect: { returnCode: 8902 },
        }
      - { send: ECM, with: { ecm: *prepaid }, expect: { returnCode: 8502, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *prepaid }, expect: { returnCode: 8502 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *prepaid },
          expect: { returnCode: 8502 },
        }
      - { send: ECM, with: { ecm: *postpaid }, expect: { returnCode: 8302, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *postpaid }, expect: { returnCode: 8302 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *postpaid },
          expect: { returnCode: 8302 },
        }

  - name: A restriction blocks every kind of viewing
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - { send: EMM, with: { emm: { postpaid: true, prepaid: true, restricted: true } } }
      - { send: ECM, with: { ecm: *tier }, expect: { returnCode: 8903, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *tier }, expect: { returnCode: 8903 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *tier },
          expect: { returnCode: 8903 },
        }
      - { send: ECM, with: { ecm: *prepaid }, expect: { returnCode: 8503, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *prepaid }, expect: { returnCode: 8503 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *prepaid },
          expect: { returnCode: 8503 },
        }
      - { send: ECM, with: { ecm: *postpaid }, expect: { returnCode: 8303, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *postpaid }, expect: { returnCode: 8303 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *postpaid },
          expect: { returnCode: 8303 },
        }

  - name: A post-paid programme is on offer, and then bought
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - { send: ECM, with: { ecm: *postpaid }, expect: { returnCode: 8300, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *postpaid }, expect: { returnCode: 8300 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *postpaid },
          expect: { returnCode: 0200 },
        }
      - { send: ECM, with: { ecm: *postpaid }, expect: { returnCode: 0200, fields: *keys } }
      - { send: CHK, with: { contractInfo: *postpaid }, expect: { returnCode: 0200 } }

  - name: A prepaid programme is on offer, and then bought
    clause: 4.3.3.5 (2)
    card: prepaid
    steps:
      - { send: ECM, with: { ecm: *prepaid }, expect: { returnCode: 8500, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *prepaid }, expect: { returnCode: 8500 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *prepaid },
          expect: { returnCode: 0400 },
        }
      - { send: ECM, with: { ecm: *prepaid }, expect: { returnCode: 0400, fields: *keys } }
      - { send: CHK, with: { contractInfo: *prepaid }, expect: { returnCode: 0400 } }

  - name: A prepaid programme above the balance is refused
    clause: 4.3.3.5 (2)
    card: prepaid
    steps:
      - {
          send: ECM,
          with: { ecm: { ppv: { programmeNumber: 7, price: 1001, prepaid: true } } },
          expect: { returnCode: 850F, fields: *noKeys },
        }
      - {
          send: CHK,
          with: { contractInfo: { ppv: { programmeNumber: 7, price: 1001, prepaid: true } } },
          expect: { returnCode: 850F },
        }
      - {
          send: PPV,
          with:
            {
              broadcaster: 1,
              programmeNumber: 7,
              recordingRequest: 0,
              ecm: { ppv: { programmeNumber: 7, price: 1001, prepaid: true } },
            },
          expect: { returnCode: 850F },
        }
      - { send: PRP, expect: { fields: { balance: 1000 } } }

  - name: A programme cannot be bought from its deadline on
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - {
          send: ECM,
          with: { ecm: &closing { ppv: { programmeNumber: 7, price: 100, saleUntil: '2026-04-01 21:10' } } },
          expect: { returnCode: 8300, fields: *noKeys },
        }
      - clock: +10m
      - { send: ECM, with: { ecm: *closing }, expect: { returnCode: 8108, fields: *noKeys } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *closing },
          expect: { returnCode: 8108 },
        }

  - name: A full viewing log stops purchases
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - repeat: 31
        steps:
          - {
              send: PPV,
              with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *postpaid },
              expect: { returnCode: 0200 },
            }
          - clock: +3d
      - { send: ECM, with: { ecm: *postpaid }, expect: { returnCode: 8109, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: *postpaid }, expect: { returnCode: 8109 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: *postpaid },
          expect: { returnCode: 8109 },
        }

  - name: An unknown protocol number is refused
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - { send: ECM, with: { ecm: { tamper: 0 } }, expect: { returnCode: A102, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: { tamper: 0 } }, expect: { returnCode: A102 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: { tamper: 0 } },
          expect: { returnCode: A102 },
        }
      - { send: PVS, with: { ecm: { tamper: 0 } }, expect: { returnCode: A102 } }

  - name: An unknown work key or broadcaster is refused
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - { send: ECM, with: { ecm: { workKey: 2 } }, expect: { returnCode: A103, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: { workKey: 2 } }, expect: { returnCode: A103 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: { workKey: 2 } },
          expect: { returnCode: A103 },
        }
      - { send: PVS, with: { ecm: { workKey: 2 } }, expect: { returnCode: A103 } }
      - { send: ECM, with: { ecm: { broadcaster: 2 } }, expect: { returnCode: A103, fields: *noKeys } }

  - name: Tampering is noticed
    clause: 4.3.3.5 (2)
    card: test
    steps:
      - { send: ECM, with: { ecm: { tamper: 5 } }, expect: { returnCode: A106, fields: *noKeys } }
      - { send: CHK, with: { contractInfo: { tamper: 5 } }, expect: { returnCode: A104 } }
      - {
          send: PPV,
          with: { broadcaster: 1, programmeNumber: 7, recordingRequest: 0, ecm: { tamper: 5 } },
          expect: { returnCode: A106 },
        }
      - { send: PVS, with: { ecm: { tamper: 5 } }, expect: { returnCode: A106 } }
      - { send: ECM, with: { ecm: { tamper: 47 } }, expect: { returnCode: A106, fields: *noKeys } }
      - { send: ECM, with: { ecm: { length: 20 } }, expect: { returnCode: A106, fields: *noKeys } }
