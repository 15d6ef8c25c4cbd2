/* Runs every job and prints its name and checksum. On a Cortex-M under QEMU it adds the
 * instructions per result and the bytes of stack. `run` writes the list of jobs, jobs.h. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define JOB(name) bool name(uint32_t seed, void *scratch);
#include "jobs.h"
#undef JOB

static const struct {
  const char *name;
  bool (*run)(uint32_t seed, void *scratch);
} jobs[] = {
#define JOB(name) {#name, name},
#include "jobs.h"
};

static uint32_t scratch[4 * 384];
static bool summing;
static uint32_t checksum, results;

void record_words(const uint32_t *words, size_t length, size_t count) {
  if (!summing) return;
  results += count;
  while (length--) checksum = (checksum << 5 | checksum >> 27) * 0x9e3779b1u + *words++;
}

#ifdef HALF_INSTRUCTIONS_PER_TICK
#define SYSTICK ((volatile uint32_t *)0xe000e010)
enum { CONTROL, RELOAD, CURRENT, PAINTED_WORDS = 1024 };
#define PAINT 0xc5a5a5c5u

/* Runs a job again with the checksum off, so that little but the lookups is counted. */
static void measure(bool (*run)(uint32_t seed, void *scratch)) {
  volatile uint32_t *top;
  __asm__ volatile("mov %0, sp" : "=r"(top));
  for (int i = 1; i <= PAINTED_WORDS; i++) top[-i] = PAINT;
  SYSTICK[RELOAD] = 0xffffff;
  SYSTICK[CONTROL] = 5; /* count down, at the processor's clock */
  uint32_t start = SYSTICK[CURRENT];
  run(7, scratch);
  uint32_t ticks = (start - SYSTICK[CURRENT]) & 0xffffff;
  int words = PAINTED_WORDS;
  while (words > 0 && top[-words] == PAINT) words--;
  uint32_t instructions = (ticks * HALF_INSTRUCTIONS_PER_TICK + results) / (2 * results);
  printf(" %lu %d", (unsigned long)instructions, 4 * words);
}
#endif

int main(void) {
  for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
    checksum = 0;
    summing = true;
    bool finished = jobs[i].run(0, scratch) && jobs[i].run(0xfedcba98u, scratch);
    results = 0;
    finished = finished && jobs[i].run(7, scratch) && results > 0;
    summing = false;
    printf("%s %08lx", jobs[i].name, (unsigned long)checksum);
    if (!finished) return puts(" failed"), 1;
#ifdef HALF_INSTRUCTIONS_PER_TICK
    measure(jobs[i].run);
#endif
    putchar('\n');
  }
  return 0;
}
