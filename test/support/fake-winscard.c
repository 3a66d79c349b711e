/*
 * PC/SC with the C types of Windows (-DWINDOWS) or macOS, as their headers declare them. It has two readers, with a
 * card in the second, and refuses any argument that is not what the API documents ask for.
 */
#include <stdint.h>
#include <string.h>

typedef uint32_t DWORD;
typedef int32_t LONG;

#ifdef WINDOWS
typedef uintptr_t HANDLE;
typedef uint16_t CHAR;
#define TEXT(text) u##text
#define NAMED(name) name##W
#define ATR_SIZE 36
#define CONTEXT ((HANDLE)0xcd00000100000001u)
#define CARD ((HANDLE)0xea00000200000003u)
#else
#pragma pack(1)
typedef int32_t HANDLE;
typedef char CHAR;
#define TEXT(text) text
#define NAMED(name) name
#define ATR_SIZE 33
#define CONTEXT ((HANDLE)0x81000001)
#define CARD ((HANDLE)0x82000003)
#endif

typedef struct { DWORD dwProtocol, cbPciLength; } SCARD_IO_REQUEST;
typedef struct {
  const CHAR *szReader;
  void *pvUserData;
  DWORD dwCurrentState, dwEventState, cbAtr;
  uint8_t rgbAtr[ATR_SIZE];
} SCARD_READERSTATE;

#define REQUIRE(condition) if (!(condition)) return (LONG)0x80100004
#define IS(name, text) (memcmp(name, text, sizeof text) == 0)

static const CHAR NAMES[] = TEXT("Empty 0\0リーダー 1\0"), FIRST[] = TEXT("Empty 0"), SECOND[] = TEXT("リーダー 1");
static uint8_t contexts, cards, held, resets;

LONG SCardEstablishContext(DWORD scope, const void *first, const void *second, HANDLE *context) {
  REQUIRE(scope == 2 && !first && !second);
  *context = CONTEXT;
  contexts++;
  return 0;
}
LONG SCardReleaseContext(HANDLE context) { REQUIRE(context == CONTEXT); contexts--; return 0; }
LONG SCardCancel(HANDLE context) { REQUIRE(context == CONTEXT); return 0; }

LONG NAMED(SCardListReaders)(HANDLE context, const CHAR *groups, CHAR *names, DWORD *length) {
  REQUIRE(context == CONTEXT && !groups && *length >= sizeof NAMES / sizeof(CHAR));
  memset(names, 0x55, *length * sizeof(CHAR));
  memcpy(names, NAMES, sizeof NAMES);
  *length = sizeof NAMES / sizeof(CHAR);
  return 0;
}

LONG NAMED(SCardGetStatusChange)(HANDLE context, DWORD timeout, SCARD_READERSTATE *states, DWORD count) {
  REQUIRE(context == CONTEXT && timeout == 0 && count == 2);
  REQUIRE(IS(states[0].szReader, FIRST) && IS(states[1].szReader, SECOND));
  REQUIRE(!states[1].pvUserData && !states[1].dwCurrentState && !states[1].dwEventState && !states[1].cbAtr);
  states[0].dwEventState = 0x12;
  states[1].dwEventState = 0x30122;
  states[1].cbAtr = 33;
  for (int index = 0; index < 33; index++) states[1].rgbAtr[index] = index + 1;
  return 0;
}

LONG NAMED(SCardConnect)(HANDLE context, const CHAR *name, DWORD share, DWORD protocols, HANDLE *card, DWORD *protocol) {
  REQUIRE(context == CONTEXT && share == 2 && protocols == 3);
  if (IS(name, FIRST)) return (LONG)0x80100069;
  REQUIRE(IS(name, SECOND));
  *card = CARD;
  *protocol = 2;
  cards++;
  return 0;
}

LONG SCardReconnect(HANDLE card, DWORD share, DWORD protocols, DWORD initialisation, DWORD *protocol) {
  REQUIRE(card == CARD && share == 2 && protocols == 3 && initialisation <= 1);
  resets += initialisation;
  *protocol = 2;
  return 0;
}
LONG SCardDisconnect(HANDLE card, DWORD disposition) { REQUIRE(card == CARD && !disposition); cards--; return 0; }
LONG SCardBeginTransaction(HANDLE card) { REQUIRE(card == CARD); held++; return 0; }
LONG SCardEndTransaction(HANDLE card, DWORD disposition) { REQUIRE(card == CARD && !disposition); held--; return 0; }

/* Answers with the command, and then its own counts. */
LONG SCardTransmit(HANDLE card, const SCARD_IO_REQUEST *pci, const uint8_t *command, DWORD size,
                   SCARD_IO_REQUEST *back, uint8_t *response, DWORD *length) {
  REQUIRE(card == CARD && pci->dwProtocol == 2 && pci->cbPciLength == 8 && !back && *length >= 258);
  memcpy(response, command, size);
  memcpy(response + size, (uint8_t[]){contexts, cards, held, resets}, 4);
  *length = size + 4;
  return 0;
}
