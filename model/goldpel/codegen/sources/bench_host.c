/* Runs the firmware once for a bench. Reads the mailbox's words and then the memory's, in hex, from
 * two files. Writes the mailbox's words to a third. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "goldpel_motion.h"

int main(int count, char **arguments) {
  uint32_t mailbox[GOLDPEL_MAILBOX_WORDS] = {0};
  uint8_t *store, *next;
  FILE *registers, *memory, *answer;
  unsigned value;
  char word[300];
  size_t digits;
  int k;

  if (count != 5) return 2;
  registers = fopen(arguments[1], "r"), memory = fopen(arguments[2], "r");
  answer = fopen(arguments[3], "w"), next = store = malloc(strtoul(arguments[4], NULL, 10));
  if (!(registers && memory && answer && store)) return 2;
  for (k = 0; k < GOLDPEL_MODEL && fscanf(registers, "%x", &value) == 1; k++) mailbox[k] = value;
  while (fscanf(memory, "%299s", word) == 1) {
    for (digits = strlen(word); digits >= 2; digits -= 2) {
      word[digits] = 0;
      *next++ = (uint8_t)strtoul(word + digits - 2, NULL, 16);
    }
  }
  if (!goldpel_serve_motion(mailbox, store)) return 1;
  for (k = 0; k < GOLDPEL_MAILBOX_WORDS; k++) fprintf(answer, "%lx\n", (unsigned long)mailbox[k]);
  return fclose(answer) != 0;
}
