/* The point samplers against core's pinned values, against each other, and with every wrong argument. */
#include "expect.h"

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
  refusals();
  return EXIT_SUCCESS;
}
