# yaml-language-server: $schema=../../docs/script.schema.json
scripts:
  - name: The ATR has the characters of the standard, and a right TCK
    clause: 4.3.2.3 (4-4)
    steps:
      - do: readAtr
        expect:
          bytes: ['3B F0 ?? 00 ?? 91 81 B1 ?? ?? 1F 01 ??', '3B F0 ?? 00 ?? 91 81 B1 ?? ?? 1F 03 ??']

  - name: TA1 offers one of the six speeds
    clause: 4.3.2.3 (4-4)
    steps:
      - do: readAtr
        expect:
          bytes: ['3B F0 1? *', '3B F0 3? *']
          fields: { rateMultiplier: [2, 4, 8] }

  - name: The card starts in T=1, in specific mode, with an LRC
    clause: 4.3.2.3 (5)
    steps:
      - do: readAtr
        expect:
          fields: { specificMode: true, protocols.0: 1, protocols.length: 1, errorCheck: lrc }
