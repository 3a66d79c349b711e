# yaml-language-server: $schema=../../docs/script.schema.json
scripts:
  - name: A CLA whose high half is not 9 gets 6E00
    clause: 4.3.3.4 (2)
    steps:
      - { send: 80 30 00 00 00, expect: &class { status: 6E00 } }
      - { send: 00 30 00 00 00, expect: *class }
      - { send: A0 30 00 00 00, expect: *class }

  - name: A CLA whose low half is not 0 gets 6800
    clause: 4.3.3.4 (2)
    steps:
      - { send: 91 30 00 00 00, expect: { status: 6800 } }
      - { send: 9C 30 00 00 00, expect: { status: 6800 } }

  - name: An INS that table 4-7 rules out gets 6D00
    clause: 4.3.3.4 (2)
    steps:
      - { send: 90 31 00 00 00, expect: &ins { status: 6D00 } }
      - { send: 90 60 00 00 00, expect: *ins }
      - { send: 90 9A 00 00 00, expect: *ins }

  - name: An INS that table 4-53 does not list gets 6D00
    clause: 4.3.3.4 (1)
    card: test
    steps:
      - { send: 90 3E 00 00 00, expect: *ins }
      - { send: 90 82 00 00 00, expect: *ins }

  - name: A wrong P1 or P2 gets 6A86
    clause: 4.3.3.4 (2)
    steps:
      - { send: 90 58 01 00 00, expect: &parameters { status: 6A86 } }
      - { send: 90 58 00 7F 00, expect: *parameters }
      - { send: 90 30 01 00 00, expect: *parameters }
      - { send: 90 32 00 7F 00, expect: *parameters }

  - name: A wrong Lc or Le gets 6700
    clause: 4.3.3.4 (2)
    steps:
      - { send: 90 58 00 00 01 00 00, expect: &length { status: 6700 } }
      - { send: 90 58 00 00 01, expect: *length }
      - { send: 90 3C 00 00 01 00 00, expect: *length }

  - name: Data of the wrong length gets 6700
    clause: 4.3.3.1 (1)
    card: test
    steps:
      - { send: 90 34 00 00 00, expect: *length }
      - { send: 90 34 00 00 05 E0 01 00, expect: *length }
      - { send: 90 50 00 00 04 EE CB 21 00 00, expect: *length }
      - { send: 90 50 00 00 06 EE CB 21 00 00 00 00, expect: *length }
      - { send: 90 80 00 00 01 00, expect: *length }

  - name: A memory fault gets 6400 or 6581, and changes nothing
    clause: 4.3.3.5 (1)
    card: test
    steps:
      - fault: { memory: 1 }
      - { send: IDI, expect: { status: 6400 } }
      - { send: EMM, with: { emm: { tiers: [2] } }, expect: { status: 6581 } }
      - fault: {}
      - { send: ECM, with: { ecm: { tiers: [2] } }, expect: { returnCode: 8901 } }

  - name: A card that is out of service answers A1FF
    clause: 4.3.3.5 (1)
    card: test
    steps:
      - { send: EMM, with: { emm: { disableCard: true } }, expect: { returnCode: 2100 } }
      - { send: INT, expect: &unusable { returnCode: A1FF, instructions: replaceCard } }
      - { send: ECM, with: { ecm: {} }, expect: *unusable }

  - name: A value that no table allows gets A1FE
    clause: 4.3.3.5 (1)
    card: test
    steps:
      - { send: 90 50 00 00 05 EE CB 2A 00 00 00, expect: { returnCode: A1FE } }
      - { send: TLS, with: { lineState: 3 }, expect: { returnCode: A1FE } }
