/* The C bindings against core's pinned values, against each other, and with every wrong argument.
 * What it prints must be the same on every device. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bluetile.h"

#define EXPECT(condition) \
  if (!(condition)) printf("line %d failed\n", __LINE__), exit(EXIT_FAILURE)
#define OK(call) EXPECT((call) == BLUETILE_STATUS_OK)

/* `bluetile bake ldbn --table-size 2 --chunk 1`. */
static const uint8_t table[] = {66, 76, 85, 69, 84, 73, 76, 69, 1, 0, 1, 0, 8, 0,
                                0, 0, 2, 0, 1, 0, 0, 0, 0, 0, 193, 144, 237, 179};

static uint32_t xy[2 * 300];

static bool sum_point(void *sum, bluetile_point point) {
  *(uint32_t *)sum += ((uint32_t)(point.cell[0] + 1) << 16 | point.offset[0] >> 16) +
                      3 * ((uint32_t)(point.cell[1] + 1) << 16 | point.offset[1] >> 16);
  return true;
}

static bool stop_at_once(void *calls, bluetile_point point) {
  (void)point;
  return ++*(int *)calls < 1;
}

/* Counting, filling and visiting agree, also through a copy of the sampler. */
static void read_every_way(const bluetile_sampler *original) {
  bluetile_sampler sampler = *original;
  bluetile_cells cells = {{-1, -1}, {2, 2}};
  const int64_t one = (int64_t)1 << 32;
  bluetile_region region = {{-one, -one}, {one, one}};
  uint64_t expected;
  size_t count;
  uint32_t filled = 0, visited = 0;
  OK(bluetile_count(&sampler, cells, &expected));
  OK(bluetile_fill_fixed(&sampler, cells, xy, 300, &count));
  EXPECT(count == expected && count > 0);
  for (size_t i = 0; i < count; i++) filled += xy[2 * i] + 3 * xy[2 * i + 1];
  OK(bluetile_points(&sampler, region, sum_point, &visited));
  EXPECT(filled == visited);
  printf("%u points, %08lx\n", (unsigned)count, (unsigned long)filled);

  static float floats[2 * 300];
  OK(bluetile_fill_f32(&sampler, cells, 65536.0f, floats, 300, &count));
  for (size_t i = 0; i < 2 * count; i++) EXPECT((uint32_t)floats[i] == xy[i]);
  int calls = 0;
  OK(bluetile_points(&sampler, region, stop_at_once, &calls));
  EXPECT(calls == 1);
  EXPECT(bluetile_fill_fixed(&sampler, cells, xy, count - 1, &count) == BLUETILE_STATUS_BUFFER_TOO_SMALL);
  EXPECT(count == 0);
}

static void samplers(void) {
  bluetile_status (*const built_in[])(bluetile_sampler *, uint32_t) = {
      bluetile_sampler_ldbn_blue, bluetile_sampler_ldbn_step, bluetile_sampler_art_blue,
      bluetile_sampler_aa_blue,   bluetile_sampler_aa_green,  bluetile_sampler_aa_pink,
      bluetile_sampler_halton,    bluetile_sampler_jitter,    bluetile_sampler_white,
      bluetile_sampler_tiles_blue};
  bluetile_sampler sampler;
  for (size_t i = 0; i < sizeof built_in / sizeof *built_in; i++) {
    EXPECT(built_in[i](NULL, 1) == BLUETILE_STATUS_NULL_POINTER);
    OK(built_in[i](&sampler, 1));
    read_every_way(&sampler);
  }
  bluetile_point point;
  EXPECT(bluetile_point_at(&sampler, 0, 0, &point) == BLUETILE_STATUS_UNSUPPORTED);
  bluetile_tiling tiling;
  OK(bluetile_tiling_compact(&tiling, 3, 0));
  OK(bluetile_sampler_tiles_with_tiling(&sampler, &sampler, &tiling, 5));
  read_every_way(&sampler);

  OK(bluetile_sampler_ldbn_blue(&sampler, 1));
  OK(bluetile_point_at(&sampler, -3, 70000, &point));
  EXPECT(point.cell[0] == -3 && point.offset[0] == 0xcd5dce7fu && point.offset[1] == 0xd4061322u);

  /* The template: cell (1, 2) has the offset (1/4, 1/2). */
  OK(bluetile_sampler_ldbn(&sampler, table, sizeof table, 0));
  OK(bluetile_point_at(&sampler, 1, 2, &point));
  EXPECT(point.offset[0] == 1u << 30 && point.offset[1] == 1u << 31);
}

static uint32_t hundred(void *context, uint32_t x, uint32_t y) {
  (void)context, (void)x, (void)y;
  return 100;
}

static uint32_t at_most_hundred(void *context, uint32_t x0, uint32_t y0, uint32_t x1, uint32_t y1) {
  (void)x1, (void)y1;
  return hundred(context, x0, y0);
}

static bool count_matching(void *matches, uint32_t index, uint32_t x, uint32_t y) {
  *(int *)matches += xy[2 * index] == x && xy[2 * index + 1] == y;
  return true;
}

static void sequences(void) {
  bluetile_sampler art;
  uint32_t sample[2];
  int matches = 0;
  OK(bluetile_sampler_art_blue(&art, 0));
  OK(bluetile_sampler_art_class(&art, &art, 0));
  OK(bluetile_art_fill(&art, -1, 2, xy, 300));
  OK(bluetile_art_sample(&art, -1, 2, 299, 300, sample));
  EXPECT(sample[0] == xy[598] && sample[1] == xy[599]);
  OK(bluetile_art_importance(&art, -1, 2, hundred, at_most_hundred, count_matching, &matches));
  EXPECT(matches == 100);
  EXPECT(bluetile_art_importance(&art, 0, 0, NULL, NULL, NULL, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_sampler_art_class(&art, &art, 1) == BLUETILE_STATUS_BAD_ARGUMENT);

  OK(bluetile_halton_sample(0, 1, sample));
  EXPECT(sample[0] == 1u << 31 && sample[1] == UINT32_MAX / 3);
  OK(bluetile_white_sample(0, 9, sample));
  EXPECT(sample[0] == 2286509437u);

  float out[3];
  OK(bluetile_warp_disk(1.0f, 0.5f, out));
  EXPECT(out[0] == 1.0f && out[1] == 0.0f);
  OK(bluetile_warp_triangle(0.5f, 0.5f, out));
  EXPECT(out[0] == 0.25f && out[2] == 0.5f);
  OK(bluetile_warp_hemisphere(0.75f, 0.5f, out));
  EXPECT(out[2] == 0.75f);
  OK(bluetile_warp_cosine_hemisphere(0.75f, 0.5f, out));
  EXPECT(out[0] == 0.5f);
  OK(bluetile_warp_sphere(0.5f, 0.25f, out));
  EXPECT(out[1] < -0.66f && out[2] == 0.75f);
  OK(bluetile_warp_cone(0.75f, 0.5f, 0.5f, out));
  EXPECT(out[0] > 0.48f && out[2] == 0.875f);
}

/* A mask of one tile of 4 x 4 pixels, whose thresholds are 8, 24, ... 248, row by row. */
static const uint8_t ramp[] = {
    66, 76, 85, 69, 84, 73, 76, 69, 1, 0, 5, 0, 20, 0, 0, 0, 1, 0, 4, 0, 8, 24, 40, 56, 72, 88,
    104, 120, 136, 152, 168, 184, 200, 216, 232, 248, 54, 37, 212, 197};

/* Thresholds, levels and packed bytes agree, pixel by pixel and row by row. */
static void dither_every_way(const bluetile_mask *mask) {
  enum { COUNT = 99 };
  uint8_t values[COUNT], thresholds[COUNT], levels[COUNT], packed[26], one;
  uint32_t sum = 0;
  for (int i = 0; i < COUNT; i++) values[i] = (uint8_t)(37 * i);
  OK(bluetile_mask_fill_row(mask, -50, 7, thresholds, COUNT));
  OK(bluetile_mask_dither_row(mask, -50, 7, values, COUNT, 3, levels));
  for (uint32_t order = BLUETILE_MSB_FIRST; order <= BLUETILE_LSB_FIRST; order++) {
    bluetile_packed_format format = {3, 2, order};
    packed[25] = 77;
    OK(bluetile_mask_dither_row_packed(mask, -50, 7, values, COUNT, format, packed, 26));
    EXPECT(packed[25] == 77);
    for (int i = 0; i < COUNT; i++)
      EXPECT((packed[i / 4] >> 2 * (order == BLUETILE_MSB_FIRST ? 3 - i % 4 : i % 4) & 3) == levels[i]);
  }
  for (int i = 0; i < COUNT; i++) {
    OK(bluetile_mask_threshold(mask, i - 50, 7, &one));
    EXPECT(one == thresholds[i]);
    OK(bluetile_mask_dither(mask, i - 50, 7, values[i], 3, &one));
    EXPECT(one == levels[i]);
    /* The upper level is for a value more than (threshold + 0.5) / 256 of the way up to it. */
    EXPECT(one == 2 * values[i] / 255 + (2 * values[i] % 255 * 512 > (2 * thresholds[i] + 1) * 255));
    sum = 31 * sum + thresholds[i];
  }
  printf("mask %08lx\n", (unsigned long)sum);
}

static void masks(void) {
  bluetile_mask mask, other;
  uint8_t row[32] = {0}, second[32];
  OK(bluetile_mask_blue(&mask, 1));
  dither_every_way(&mask);
  OK(bluetile_mask_small(&mask, 1));
  dither_every_way(&mask);
  OK(bluetile_mask_channel(&mask, &mask, 1));
  OK(bluetile_mask_small(&other, 1 + 0x9e3779b9u));
  OK(bluetile_mask_fill_row(&mask, 0, 0, row, 32));
  OK(bluetile_mask_fill_row(&other, 0, 0, second, 32));
  EXPECT(memcmp(row, second, 32) == 0);

  OK(bluetile_mask_init(&mask, ramp, sizeof ramp, 0));
  dither_every_way(&mask);
  OK(bluetile_mask_fill_row(&mask, -1, -3, row, 2));
  EXPECT(row[0] == 8 + 16 * 7 && row[1] == 8 + 16 * 4);

  bluetile_packed_format one_bit = {2, 1, BLUETILE_MSB_FIRST};
  const bluetile_packed_format wrong[] = {{3, 1, 0}, {2, 3, 0}, {1, 1, 0}, {2, 1, 2}};
  for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
    EXPECT(bluetile_mask_dither_row_packed(&mask, 0, 0, row, 8, wrong[i], second, 32) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_mask_dither_row_packed(&mask, 0, 0, row, 9, one_bit, second, 1) == BLUETILE_STATUS_BUFFER_TOO_SMALL);
  EXPECT(bluetile_mask_dither_row_packed(&mask, 0, 0, row, 9, one_bit, row, 2) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_mask_dither_row(&mask, 0, 0, row, 16, 2, row + 15) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_mask_dither_row(&mask, 0, 0, row + 15, 16, 2, row) == BLUETILE_STATUS_BAD_ARGUMENT);
  OK(bluetile_mask_dither_row(&mask, 0, 0, row, 16, 2, row + 16));
  OK(bluetile_mask_dither_row(&mask, 0, 0, row + 16, 16, 2, row));
  EXPECT(bluetile_mask_dither_row(&mask, 0, 0, NULL, 8, 2, row) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_mask_dither_row(&mask, 0, 0, NULL, 8, 2, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_mask_dither(&mask, 0, 0, 0, 257, row) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_mask_threshold(&mask, 0, 0, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_mask_blue(NULL, 0) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_mask_init(&mask, ramp, sizeof ramp - 1, 0) == BLUETILE_STATUS_BAD_TABLE);
  EXPECT(bluetile_mask_init(&mask, table, sizeof table, 0) == BLUETILE_STATUS_WRONG_TABLE);
  EXPECT(bluetile_mask_fill_row(&mask, 0, 0, row, 1) == BLUETILE_STATUS_NOT_SET_UP);
  EXPECT(bluetile_mask_channel(&other, &mask, 1) == BLUETILE_STATUS_NOT_SET_UP);
}

/* Whether `fraction` is the first 24 bits of `word`. */
static bool is_float_of(float fraction, uint32_t word) { return fraction * 16777216.0f == (float)(word >> 8); }

static void sobol(void) {
  enum { COUNT = 40 };
  static float floats[4 * COUNT];
  uint32_t four[4];
  float four_floats[4];
  OK(bluetile_sobol_sample4(7, 0xdeadbeefu, 1000, four));
  OK(bluetile_sobol_sample4_f32(7, 0xdeadbeefu, 1000, four_floats));
  EXPECT(four[0] == 381068474u && four[3] == 1943674558u && is_float_of(four_floats[3], four[3]));
  OK(bluetile_sobol_fill(7, 5, 2, xy, COUNT));
  OK(bluetile_sobol_fill_f32(7, 5, 2, floats, COUNT));
  for (uint32_t i = 0; i < 4 * COUNT; i++) {
    EXPECT(xy[i] == bluetile_sobol_sample(7, 5 + i / 4, 8 + i % 4) && is_float_of(floats[i], xy[i]));
    EXPECT(floats[i] == bluetile_sobol_sample_f32(7, 5 + i / 4, 8 + i % 4));
  }

  bluetile_sobol_screen screen = {7, 16};
  OK(bluetile_sobol_screen_sample4(screen, -1234, 5678, 37, 3, four));
  OK(bluetile_sobol_screen_sample4_f32(screen, -1234, 5678, 37, 3, four_floats));
  EXPECT(four[0] == 3614474054u && four[3] == 114276362u && is_float_of(four_floats[3], four[3]));
  OK(bluetile_sobol_screen_fill(screen, -9, 4, 5, 2, xy, COUNT));
  OK(bluetile_sobol_screen_fill_f32(screen, -9, 4, 5, 2, floats, COUNT));
  for (uint32_t i = 0; i < 4 * COUNT; i++) {
    EXPECT(xy[i] == bluetile_sobol_screen_sample(screen, -9, 4, 5 + i / 4, 8 + i % 4));
    EXPECT(is_float_of(floats[i], xy[i]));
  }
  OK(bluetile_sobol_screen_fill_row(screen, -9, 4, 5, 2, xy, COUNT));
  OK(bluetile_sobol_screen_fill_row_f32(screen, -9, 4, 5, 2, floats, COUNT));
  for (uint32_t i = 0; i < 4 * COUNT; i++) {
    EXPECT(floats[i] == bluetile_sobol_screen_sample_f32(screen, (int32_t)i / 4 - 9, 4, 5, 8 + i % 4));
    EXPECT(is_float_of(floats[i], xy[i]));
  }
  EXPECT(bluetile_sobol_sample4(0, 0, 0, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_sobol_screen_fill_row(screen, 0, 0, 0, 0, NULL, 1) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_sobol_fill(0, 0, 0, xy, SIZE_MAX / 16) == BLUETILE_STATUS_BAD_ARGUMENT);
}

static void tilings(void) {
  bluetile_tiling tiling;
  bluetile_tile tile;
  uint8_t row[4];
  uint32_t place[2], field[] = {1, 0, 0, 0, 0, 5};
  OK(bluetile_tiling_halton(&tiling, 8, 7, 8, 0));
  OK(bluetile_fill_row(&tiling, 0, 0, row, 4));
  EXPECT(row[0] == 0 && row[1] == 4 && row[2] == 2 && row[3] == 6);

  OK(bluetile_tiling_packing(&tiling, 5, BLUETILE_SET_COMPACT));
  OK(bluetile_tile_at(&tiling, 24, 3, &tile));
  OK(bluetile_packing_position(5, BLUETILE_SET_COMPACT, tile, place));
  EXPECT(place[0] == 24 && place[1] == 3);
  EXPECT(bluetile_packing_position(5, BLUETILE_SET_COMPACT, (bluetile_tile){0}, place) == BLUETILE_STATUS_BAD_ARGUMENT);

  EXPECT(bluetile_packing_position(5, 2, tile, place) == BLUETILE_STATUS_BAD_ARGUMENT);

  OK(bluetile_field_encode(3, field, field));
  OK(bluetile_field_encode(3, field + 3, field + 3));
  OK(bluetile_tiling_semi_stochastic(&tiling, 3, field, 2, 1, 3, 3, 0));
  OK(bluetile_fill_row(&tiling, 0, 0, row, 4));
  EXPECT(row[1] == 0 && row[2] == 2);

  OK(bluetile_tiling_permutation(&tiling, 4, 0));
  OK(bluetile_tile_at(&tiling, -256, 0, &tile));
  OK(bluetile_fill_row(&tiling, 0, 256, row, 2));
  EXPECT(tile.sw == row[0] && tile.se == row[1]);
  EXPECT(bluetile_tiling_hash(&tiling, 65, 0) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_tile_at(&tiling, 0, 0, &tile) == BLUETILE_STATUS_NOT_SET_UP);
}

static void refusals(void) {
  bluetile_sampler sampler;
  bluetile_cells cells = {{0, 0}, {1, 1}}, empty = {{0, 0}, {0, 1}};
  size_t count;
  uint8_t newer[sizeof table];
  memcpy(newer, table, sizeof table);
  newer[9] = 1;
  EXPECT(bluetile_sampler_ldbn(&sampler, newer, sizeof newer, 0) == BLUETILE_STATUS_NEWER_TABLE);
  EXPECT(bluetile_sampler_ldbn(&sampler, table, sizeof table - 1, 0) == BLUETILE_STATUS_BAD_TABLE);
  EXPECT(bluetile_sampler_ldbn(&sampler, NULL, 10, 0) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_sampler_art(&sampler, table, sizeof table, 0) == BLUETILE_STATUS_WRONG_TABLE);
  EXPECT(bluetile_sampler_aa(&sampler, table, sizeof table, 0) == BLUETILE_STATUS_WRONG_TABLE);
  EXPECT(bluetile_sampler_tiles(&sampler, table, sizeof table, 0) == BLUETILE_STATUS_WRONG_TABLE);
  EXPECT(bluetile_fill_fixed(&sampler, cells, xy, 1, &count) == BLUETILE_STATUS_NOT_SET_UP);

  OK(bluetile_sampler_jitter(&sampler, 0));
  EXPECT(bluetile_fill_fixed(NULL, cells, xy, 1, &count) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_fill_fixed(&sampler, cells, NULL, 1, &count) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_fill_fixed(&sampler, cells, xy, 1, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_fill_fixed(&sampler, cells, xy, SIZE_MAX, &count) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_fill_fixed(&sampler, empty, xy, 1, &count) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_point_at(&sampler, 0, 0, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_art_fill(&sampler, 0, 0, xy, 1) == BLUETILE_STATUS_UNSUPPORTED);
  EXPECT(strstr(bluetile_status_message(BLUETILE_STATUS_WRONG_TABLE), "another sampler"));
  EXPECT(strstr(bluetile_status_message(-1), "unknown"));
}

int main(void) {
  samplers();
  sequences();
  masks();
  sobol();
  tilings();
  refusals();
  return EXIT_SUCCESS;
}
