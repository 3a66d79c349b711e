# yaml-language-server: $schema=../../docs/script.schema.json
# Tables 4-55 and 4-56: which commands show each bit, and what makes it fall.
scripts:
  - name: b0 stays up until every power-on entry has been read
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - send: EMM
        with:
          { emm: { broadcaster: 2, powerOn: { baseDate: 2026-05-01, networkId: 6, transportStreamId: 7 } } }
        expect: { instructions: 0001 }
      - { send: INT, expect: &quiet { instructions: 0000 } }
      - { send: WUI, with: { index: 0 }, expect: *quiet }
      - { send: ECM, with: { ecm: {} }, expect: { instructions: 0001 } }
      - { send: WUI, with: { index: 1 } }
      - { send: ECM, with: { ecm: {} }, expect: *quiet }

  - name: b1 stays up until UDT
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - { send: EMM, with: { emm: { nextCall: 2027-01-01 } }, expect: { instructions: 0002 } }
      - { send: ECM, with: { ecm: {} }, expect: *quiet }
      - { send: CRQ, expect: { instructions: 0002 } }
      - { send: UDT, expect: { fields: { callTime: 2027-01-01 } } }
      - { send: CRQ, expect: *quiet }

  - name: b2 is given once
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - { send: EMM, with: { emm: { deletePassword: true } }, expect: { instructions: 0004 } }
      - { send: EMM, with: { emm: {} }, expect: *quiet }

  - name: b3 stays up until TLS
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - { send: CRQ, expect: &call { instructions: 0008 } }
      - { send: UTN, expect: *quiet }
      - { send: CRQ, expect: *call }
      - { send: TLS, with: { lineState: 0 } }
      - { send: CRQ, expect: *quiet }

  - name: b5 rises at the third failed call, and stays up until one succeeds
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - repeat: 2
        steps:
          - CRQ
          - { send: TLS, with: { lineState: 1 }, expect: { instructions: { clear: b5 } } }
          - clock: +10m
      - CRQ
      - { send: TLS, with: { lineState: 1 }, expect: { instructions: { set: b5 } } }
      - { send: CRQ, expect: { instructions: { set: b5, clear: b3 } } }
      - UUR
      - { send: TLS, with: { lineState: 0 }, expect: { instructions: { set: b5 } }, capture: { up: data } }
      - repeat: 2
        steps:
          - { centre: $up, as: down }
          - { send: CRD, with: { data: $down }, capture: { up: data } }
      - { send: CRQ, expect: { instructions: { clear: b5 } } }

  - name: b6 is given once
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - CRQ
      - { send: TLS, with: { lineState: 0 } }
      - { send: TLS, with: { lineState: 2 }, expect: { instructions: { set: b6 } } }
      - { send: UTN, expect: *quiet }

  - name: b7 stays up until INT
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - { send: EMM, with: { emm: { reinitialise: true } }, expect: &again { instructions: 0080 } }
      - { send: IDI, expect: *quiet }
      - { send: ECM, with: { ecm: {} }, expect: *again }
      - { send: UTN, expect: *again }
      - INT
      - { send: ECM, with: { ecm: {} }, expect: *quiet }

  - name: b8 stays up until IDI, and INT shows it whenever there are groups
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - { send: EMM, with: { emm: { joinGroup: 200000000001 } }, expect: &ids { instructions: 0100 } }
      - { send: ECM, with: { ecm: {} }, expect: *quiet }
      - { send: EMM, with: { emm: {} }, expect: *ids }
      - IDI
      - { send: EMM, with: { emm: {} }, expect: *quiet }
      - { send: INT, expect: *ids }

  - name: b9 shows in every answer, and never falls
    clause: 4.3.3.4 (3)
    card: test
    steps:
      - { send: EMM, with: { emm: { replaceCard: true } }, expect: &replace { instructions: 0200 } }
      - { send: INT, expect: *replace }
      - { send: IDI, expect: *replace }
      - { send: PRP, expect: *replace }
      - reset
      - { send: UDT, expect: *replace }
