/* Sobol samples against core's pinned values and each other, and with wrong arguments. */
#include "expect.h"

/* Whether `fraction` is the first 24 bits of `word`. */
static bool is_float_of(float fraction, uint32_t word) { return fraction * 16777216.0f == (float)(word >> 8); }

int main(void) {
  enum { COUNT = 40 };
  static uint32_t words[4 * COUNT];
  static float floats[4 * COUNT];
  uint32_t four[4];
  float four_floats[4];
  OK(bluetile_sobol_sample4(7, 0xdeadbeefu, 1000, four));
  OK(bluetile_sobol_sample4_f32(7, 0xdeadbeefu, 1000, four_floats));
  EXPECT(four[0] == 381068474u && four[3] == 1943674558u && is_float_of(four_floats[3], four[3]));
  OK(bluetile_sobol_fill(7, 5, 2, words, COUNT));
  OK(bluetile_sobol_fill_f32(7, 5, 2, floats, COUNT));
  for (uint32_t i = 0; i < 4 * COUNT; i++) {
    EXPECT(words[i] == bluetile_sobol_sample(7, 5 + i / 4, 8 + i % 4) && is_float_of(floats[i], words[i]));
    EXPECT(floats[i] == bluetile_sobol_sample_f32(7, 5 + i / 4, 8 + i % 4));
  }

  bluetile_sobol_screen screen = {7, 16};
  OK(bluetile_sobol_screen_sample4(screen, -1234, 5678, 37, 3, four));
  OK(bluetile_sobol_screen_sample4_f32(screen, -1234, 5678, 37, 3, four_floats));
  EXPECT(four[0] == 3614474054u && four[3] == 114276362u && is_float_of(four_floats[3], four[3]));
  OK(bluetile_sobol_screen_fill(screen, -9, 4, 5, 2, words, COUNT));
  OK(bluetile_sobol_screen_fill_f32(screen, -9, 4, 5, 2, floats, COUNT));
  for (uint32_t i = 0; i < 4 * COUNT; i++) {
    EXPECT(words[i] == bluetile_sobol_screen_sample(screen, -9, 4, 5 + i / 4, 8 + i % 4));
    EXPECT(is_float_of(floats[i], words[i]));
  }
  OK(bluetile_sobol_screen_fill_row(screen, -9, 4, 5, 2, words, COUNT));
  OK(bluetile_sobol_screen_fill_row_f32(screen, -9, 4, 5, 2, floats, COUNT));
  for (uint32_t i = 0; i < 4 * COUNT; i++) {
    EXPECT(floats[i] == bluetile_sobol_screen_sample_f32(screen, (int32_t)i / 4 - 9, 4, 5, 8 + i % 4));
    EXPECT(is_float_of(floats[i], words[i]));
  }
  EXPECT(bluetile_sobol_sample4(0, 0, 0, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_sobol_screen_fill_row(screen, 0, 0, 0, 0, NULL, 1) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_sobol_fill(0, 0, 0, words, SIZE_MAX / 16) == BLUETILE_STATUS_BAD_ARGUMENT);
  return EXIT_SUCCESS;
}
