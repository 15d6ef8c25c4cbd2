/* bluetile: blue-noise points and masks, Sobol samples and corner tilings. Generated; do not edit.
 *
 * Nothing here allocates, keeps global state or blocks. A sampler, scatter, tiling or mask is a
 * plain value that you own: set it up once, then copy it or read it from any thread or interrupt.
 * It holds code addresses, so do not save it. Its size may change between releases, so compile with
 * the header that came with the library.
 *
 * Every function that can fail returns a status, and refuses a null pointer unless it says
 * otherwise. Other pointers must be valid for the lengths given. Lengths are in cells: the plane is
 * a grid of unit squares. An array of points holds x, then y, for each. */

#ifndef BLUETILE_H
#define BLUETILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The first pixel of a byte is in its most significant bits, as on most e-paper displays.
#define BLUETILE_MSB_FIRST 0

// The first pixel of a byte is in its least significant bits.
#define BLUETILE_LSB_FIRST 1

// All C^4 tiles, in an atlas of C^2 by C^2.
#define BLUETILE_SET_COMPLETE 0

// The 2C^3 tiles of `bluetile_tiling_compact`, in an atlas of C^2 by 2C.
#define BLUETILE_SET_COMPACT 1

// With the next two, the release that this header belongs to.
#define BLUETILE_VERSION_MAJOR 0

#define BLUETILE_VERSION_MINOR 1

#define BLUETILE_VERSION_PATCH 0

// The latest format of table files that this release reads.
#define BLUETILE_TABLE_FORMAT_VERSION 1

// How a call ended. Later releases may add codes.
enum bluetile_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Done.
  BLUETILE_STATUS_OK = 0,
  // A pointer is null.
  BLUETILE_STATUS_NULL_POINTER = 1,
  // The sampler, tiling or mask is all zeros: it was never set up, or that failed.
  BLUETILE_STATUS_NOT_SET_UP = 2,
  // A number is out of range, a rectangle is empty, too large or past the plane's edge, or
  // two arrays overlap.
  BLUETILE_STATUS_BAD_ARGUMENT = 3,
  // The results do not fit.
  BLUETILE_STATUS_BUFFER_TOO_SMALL = 4,
  // This kind of sampler or table cannot do that.
  BLUETILE_STATUS_UNSUPPORTED = 5,
  // The bytes are no table, or a truncated or damaged one.
  BLUETILE_STATUS_BAD_TABLE = 6,
  // The table comes from a later release.
  BLUETILE_STATUS_NEWER_TABLE = 7,
  // The table is for another sampler.
  BLUETILE_STATUS_WRONG_TABLE = 8,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum bluetile_status bluetile_status;
#else
typedef int32_t bluetile_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// An endless point set of any kind. Only the kinds and tables that you set up take flash.
typedef struct bluetile_sampler {
  // Private.
  size_t opaque[32];
} bluetile_sampler;

// An exact position.
typedef struct bluetile_point {
  // The cell, whose lower corner has these coordinates.
  int32_t cell[2];
  // The way from that corner, in steps of 2^-32 cells.
  uint32_t offset[2];
} bluetile_point;

// The positions with min <= p < max, as 32.32 fixed-point numbers of cells.
typedef struct bluetile_region {
  // The lower corner.
  int64_t min[2];
  // The upper corner.
  int64_t max[2];
} bluetile_region;

// Takes one point, and returns whether to go on.
typedef bool (*bluetile_visitor)(void *context, struct bluetile_point point);

// A rectangle of whole cells, at most 65,536 each way.
typedef struct bluetile_cells {
  // The cell with the lowest coordinates.
  int32_t first[2];
  // The number of columns and of rows.
  uint32_t size[2];
} bluetile_cells;

// A blue-noise threshold from 0 to 255 for every pixel of the plane, with no period. Rows run
// towards greater x. Different seeds give uncorrelated masks.
typedef struct bluetile_mask {
  // Private.
  size_t opaque[16];
} bluetile_mask;

// How many levels a display has, and how it wants them packed into bytes.
typedef struct bluetile_packed_format {
  // From 2 to 2^bits.
  uint32_t levels;
  // The bits of a pixel: 1, 2, 4 or 8.
  uint32_t bits;
  // `BLUETILE_MSB_FIRST` or `BLUETILE_LSB_FIRST`.
  uint32_t order;
} bluetile_packed_format;

// A corner tiling of any kind: one of 2 to 64 colours for each lattice point.
typedef struct bluetile_tiling {
  // Private.
  uint64_t opaque[36];
} bluetile_tiling;

// An endless set with one ranked point in each cell. A point is kept where the density, from 0 to
// 65535, exceeds its rank. A function that takes `scatter` and `source` sets up the one from the
// other, and they may be the same.
typedef struct bluetile_scatter {
  // Private.
  size_t opaque[32];
} bluetile_scatter;

// The density at a point, from 0 to 65535. It must give the same answer whenever it is asked.
typedef uint16_t (*bluetile_scatter_density)(void *context, struct bluetile_point point);

// A point of a scatter.
typedef struct bluetile_ranked_point {
  // Where it is.
  struct bluetile_point point;
  // A number that no other point has, and that no density or layer changes.
  uint64_t id;
  // From 0 to 65534.
  uint16_t rank;
} bluetile_ranked_point;

// Takes one point, and returns whether to go on.
typedef bool (*bluetile_ranked_visitor)(void *context, struct bluetile_ranked_point point);

// The number of samples that the whole square would get if it were everywhere as dense as here.
typedef uint32_t (*bluetile_density)(void *context, uint32_t x, uint32_t y);

// At least the highest density from (x0, y0) to (x1, y1) inclusive. A closer bound saves time.
typedef uint32_t (*bluetile_density_bound)(void *context,
                                           uint32_t x0,
                                           uint32_t y0,
                                           uint32_t x1,
                                           uint32_t y1);

// Takes one sample with its index, and returns whether to go on.
typedef bool (*bluetile_sample_visitor)(void *context, uint32_t index, uint32_t x, uint32_t y);

// Sobol samples for each pixel of an image, whose errors cancel between neighbours. Any values
// will do, and it needs no setting up.
typedef struct bluetile_sobol_screen {
  // Each seed gives unrelated samples.
  uint32_t seed;
  // The planned number. It is rounded up to a power of two, at most 2^24, which makes a pass.
  // Indices past that begin further, unrelated passes.
  uint32_t samples_per_pixel;
} bluetile_sobol_screen;

// The colours at a tile's corners. x grows to the east and y to the north.
typedef struct bluetile_tile {
  // At (x + 1, y + 1).
  uint8_t ne;
  // At (x + 1, y).
  uint8_t se;
  // At (x, y).
  uint8_t sw;
  // At (x, y + 1).
  uint8_t nw;
} bluetile_tile;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The point in cell (x, y), for the samplers that have one in each: LDBN, ART, Halton and jitter.
bluetile_status bluetile_point_at(const struct bluetile_sampler *sampler,
                                  int32_t x,
                                  int32_t y,
                                  struct bluetile_point *out);

// Calls `visitor` with each point in `region`. Adjacent regions join exactly. `context` is passed
// on as it is, and may be null.
bluetile_status bluetile_points(const struct bluetile_sampler *sampler,
                                struct bluetile_region region,
                                bluetile_visitor visitor,
                                void *context);

// The number of points in `cells`.
bluetile_status bluetile_count(const struct bluetile_sampler *sampler,
                               struct bluetile_cells cells,
                               uint64_t *count);

// Writes the points in `cells`, as 16.16 fixed-point numbers of cells from its lower corner, and
// their number. `xy` has room for `capacity` points, which is twice as many numbers.
bluetile_status bluetile_fill_fixed(const struct bluetile_sampler *sampler,
                                    struct bluetile_cells cells,
                                    uint32_t *xy,
                                    size_t capacity,
                                    size_t *count);

// Like `bluetile_fill_fixed`, in units where a cell is `cell_size` wide. No coordinate reaches the
// upper edge.
bluetile_status bluetile_fill_f32(const struct bluetile_sampler *sampler,
                                  struct bluetile_cells cells,
                                  float cell_size,
                                  float *xy,
                                  size_t capacity,
                                  size_t *count);

// A mask with the built-in `blue` table, of 16 KB.
bluetile_status bluetile_mask_blue(struct bluetile_mask *mask, uint32_t seed);

// A mask with the built-in `small` table, of 4 KB.
bluetile_status bluetile_mask_small(struct bluetile_mask *mask, uint32_t seed);

// A mask with the file that `bluetile bake mask` wrote.
// The file is checked but not copied, so it must outlive the mask.
bluetile_status bluetile_mask_init(struct bluetile_mask *mask,
                                   const uint8_t *file,
                                   size_t bytes,
                                   uint32_t seed);

// An uncorrelated mask for each colour channel of `source`. Channel 0 is the same as `source`.
// `mask` may be `source` itself.
bluetile_status bluetile_mask_channel(struct bluetile_mask *mask,
                                      const struct bluetile_mask *source,
                                      uint32_t channel);

// The threshold at pixel (x, y). As a fraction it is (threshold + 0.5) / 256.
bluetile_status bluetile_mask_threshold(const struct bluetile_mask *mask,
                                        int32_t x,
                                        int32_t y,
                                        uint8_t *threshold);

// The thresholds of `count` pixels from (x, y) on.
bluetile_status bluetile_mask_fill_row(const struct bluetile_mask *mask,
                                       int32_t x,
                                       int32_t y,
                                       uint8_t *thresholds,
                                       size_t count);

// Which of 2 to 256 evenly spaced `levels` shows `value` at pixel (x, y). Level 0 stands for the
// value 0, and the last level for 255.
bluetile_status bluetile_mask_dither(const struct bluetile_mask *mask,
                                     int32_t x,
                                     int32_t y,
                                     uint8_t value,
                                     uint32_t levels,
                                     uint8_t *level);

// `bluetile_mask_dither` for `count` values from (x, y) on, a byte each. It refuses an `out` that
// overlaps `values`.
bluetile_status bluetile_mask_dither_row(const struct bluetile_mask *mask,
                                         int32_t x,
                                         int32_t y,
                                         const uint8_t *values,
                                         size_t count,
                                         uint32_t levels,
                                         uint8_t *out);

// `bluetile_mask_dither_row` with the levels packed into the first (count * bits + 7) / 8 of the
// `capacity` bytes at `out`. Pixel (x, y) starts a byte, and the bits after the last pixel are 0.
bluetile_status bluetile_mask_dither_row_packed(const struct bluetile_mask *mask,
                                                int32_t x,
                                                int32_t y,
                                                const uint8_t *values,
                                                size_t count,
                                                struct bluetile_packed_format format,
                                                uint8_t *out,
                                                size_t capacity);

// Low-discrepancy blue noise, with the built-in `blue` table.
bluetile_status bluetile_sampler_ldbn_blue(struct bluetile_sampler *sampler, uint32_t seed);

// Low-discrepancy blue noise, with the built-in `step` table.
bluetile_status bluetile_sampler_ldbn_step(struct bluetile_sampler *sampler, uint32_t seed);

// Low-discrepancy blue noise, with the file that `bluetile bake ldbn` wrote.
// The file is checked but not copied, so it must outlive the sampler.
bluetile_status bluetile_sampler_ldbn(struct bluetile_sampler *sampler,
                                      const uint8_t *file,
                                      size_t bytes,
                                      uint32_t seed);

// Adaptive regular tiles, with the built-in `blue` table.
bluetile_status bluetile_sampler_art_blue(struct bluetile_sampler *sampler, uint32_t seed);

// Adaptive regular tiles, with the file that `bluetile bake art` wrote.
// The file is checked but not copied, so it must outlive the sampler.
bluetile_status bluetile_sampler_art(struct bluetile_sampler *sampler,
                                     const uint8_t *file,
                                     size_t bytes,
                                     uint32_t seed);

// An AA pattern, with the built-in `blue` table.
bluetile_status bluetile_sampler_aa_blue(struct bluetile_sampler *sampler, uint32_t seed);

// An AA pattern, with the built-in `green` table.
bluetile_status bluetile_sampler_aa_green(struct bluetile_sampler *sampler, uint32_t seed);

// An AA pattern, with the built-in `pink` table.
bluetile_status bluetile_sampler_aa_pink(struct bluetile_sampler *sampler, uint32_t seed);

// An AA pattern, with the file that `bluetile bake aa` wrote.
// The file is checked but not copied, so it must outlive the sampler.
bluetile_status bluetile_sampler_aa(struct bluetile_sampler *sampler,
                                    const uint8_t *file,
                                    size_t bytes,
                                    uint32_t seed);

// Points on corner tiles, with the built-in `blue` table.
bluetile_status bluetile_sampler_tiles_blue(struct bluetile_sampler *sampler, uint32_t seed);

// Points on corner tiles, with the file that `bluetile bake tiles` wrote.
// The file is checked but not copied, so it must outlive the sampler.
bluetile_status bluetile_sampler_tiles(struct bluetile_sampler *sampler,
                                       const uint8_t *file,
                                       size_t bytes,
                                       uint32_t seed);

// The Halton sequence, spread over the plane.
bluetile_status bluetile_sampler_halton(struct bluetile_sampler *sampler, uint32_t seed);

// The jittered grid.
bluetile_status bluetile_sampler_jitter(struct bluetile_sampler *sampler, uint32_t seed);

// White noise.
bluetile_status bluetile_sampler_white(struct bluetile_sampler *sampler, uint32_t seed);

// One class of `art`, whose table has several. `sampler` may be `art` itself.
bluetile_status bluetile_sampler_art_class(struct bluetile_sampler *sampler,
                                           const struct bluetile_sampler *art,
                                           uint32_t index);

// The table of `tiles`, laid out by `tiling`, with only the `per_tile` points of lowest rank in
// each tile. The sampler points to `tiling`, which must stay where and as it is for as long.
// `sampler` may be `tiles` itself.
bluetile_status bluetile_sampler_tiles_with_tiling(struct bluetile_sampler *sampler,
                                                   const struct bluetile_sampler *tiles,
                                                   const struct bluetile_tiling *tiling,
                                                   uint32_t per_tile);

// All the points of the built-in `blue` table, of 48 KB.
bluetile_status bluetile_scatter_blue(struct bluetile_scatter *scatter, uint32_t seed);

// All the points of the file that `bluetile bake scatter` wrote.
// The file is checked but not copied, so it must outlive the scatter.
bluetile_status bluetile_scatter_init(struct bluetile_scatter *scatter,
                                      const uint8_t *file,
                                      size_t bytes,
                                      uint32_t seed);

// `source` with the same density everywhere, in place of its own.
bluetile_status bluetile_scatter_thinned(struct bluetile_scatter *scatter,
                                         const struct bluetile_scatter *source,
                                         uint16_t density);

// `source` with the density of `height` rows of `width` bytes, which are stretched `over` a
// rectangle with row 0 at the lowest y. 0 keeps nothing and 255 everything, and the edge goes on
// beyond. The pixels are not copied: they must outlive the scatter, and not change during a call.
bluetile_status bluetile_scatter_thinned_by_map(struct bluetile_scatter *scatter,
                                                const struct bluetile_scatter *source,
                                                const uint8_t *pixels,
                                                uint32_t width,
                                                uint32_t height,
                                                struct bluetile_region over);

// `source` with the density that a function gives. `context` is passed on as it is, and may be null.
bluetile_status bluetile_scatter_thinned_by_function(struct bluetile_scatter *scatter,
                                                     const struct bluetile_scatter *source,
                                                     bluetile_scatter_density density,
                                                     void *context);

// Only the ranks from `first` up to but not including `end`, in place of any earlier layer. The
// density then says what share of them is kept.
bluetile_status bluetile_scatter_layer(struct bluetile_scatter *scatter,
                                       const struct bluetile_scatter *source,
                                       uint16_t first,
                                       uint16_t end);

// The kept points as a sampler, for `bluetile_count` and the fills.
bluetile_status bluetile_sampler_scatter(struct bluetile_sampler *sampler,
                                         const struct bluetile_scatter *scatter);

// Whether the point in cell (x, y) is kept, and if so the point.
bluetile_status bluetile_scatter_point(const struct bluetile_scatter *scatter,
                                       int32_t x,
                                       int32_t y,
                                       struct bluetile_ranked_point *out,
                                       bool *found);

// Whether a kept point is nearer to `position` than `reach` cells, and if so the nearest. The reach
// is at most 16.
bluetile_status bluetile_scatter_nearest(const struct bluetile_scatter *scatter,
                                         struct bluetile_point position,
                                         uint32_t reach,
                                         struct bluetile_ranked_point *out,
                                         bool *found);

// Calls `visitor` with each kept point in `region`. Adjacent regions join exactly. `context` is
// passed on as it is, and may be null.
bluetile_status bluetile_scatter_ranked_points(const struct bluetile_scatter *scatter,
                                               struct bluetile_region region,
                                               bluetile_ranked_visitor visitor,
                                               void *context);

// Random number `index` of the point with this `id`, for its rotation, scale, kind and so on.
bluetile_status bluetile_scatter_random(const struct bluetile_scatter *scatter,
                                        uint64_t id,
                                        uint32_t index,
                                        uint32_t *out);

// The same as a fraction, from 0 up to but not including 1.
bluetile_status bluetile_scatter_random_f32(const struct bluetile_scatter *scatter,
                                            uint64_t id,
                                            uint32_t index,
                                            float *out);

// A distance in cells that no two points with ranks below `density` fall short of. It searches the
// whole table, which takes about a millisecond on a desktop.
bluetile_status bluetile_scatter_conflict_radius(const struct bluetile_scatter *scatter,
                                                 uint16_t density,
                                                 double *out);

// Sample `index` of the Halton sequence: 2 numbers, in steps of 2^-32.
bluetile_status bluetile_halton_sample(uint32_t seed, uint32_t index, uint32_t *xy);

// Sample `index` of white noise: 2 numbers, in steps of 2^-32.
bluetile_status bluetile_white_sample(uint32_t seed, uint32_t index, uint32_t *xy);

// Sample `index` of the progressive sequence in cell (x, y): 2 numbers, in steps of 2^-32 cells.
// A post-optimised table moves it to suit a total of `count` samples; any other ignores `count`.
bluetile_status bluetile_art_sample(const struct bluetile_sampler *art,
                                    int32_t x,
                                    int32_t y,
                                    uint32_t index,
                                    uint32_t count,
                                    uint32_t *xy);

// The first `count` samples of the progressive sequence in cell (x, y): twice as many numbers.
bluetile_status bluetile_art_fill(const struct bluetile_sampler *art,
                                  int32_t x,
                                  int32_t y,
                                  uint32_t *xy,
                                  size_t count);

// Calls `visitor` with samples in cell (x, y) that follow `density`. Positions are in steps of
// 2^-32 cells. `context` is passed on as it is, and may be null.
bluetile_status bluetile_art_importance(const struct bluetile_sampler *art,
                                        int32_t x,
                                        int32_t y,
                                        bluetile_density density,
                                        bluetile_density_bound bound,
                                        bluetile_sample_visitor visitor,
                                        void *context);

// One coordinate of Owen-scrambled Sobol sample `index`, in steps of 2^-32. Dimensions 0 to 3 are
// well spread together, and so is each further group of four.
uint32_t bluetile_sobol_sample(uint32_t seed, uint32_t index, uint32_t dimension);

// The same as a float from 0 up to, but not including, 1.
float bluetile_sobol_sample_f32(uint32_t seed, uint32_t index, uint32_t dimension);

// Dimensions 4 * group to 4 * group + 3 of sample `index`: 4 numbers, in steps of 2^-32.
bluetile_status bluetile_sobol_sample4(uint32_t seed,
                                       uint32_t index,
                                       uint32_t group,
                                       uint32_t *out);

// The same as floats below 1.
bluetile_status bluetile_sobol_sample4_f32(uint32_t seed,
                                           uint32_t index,
                                           uint32_t group,
                                           float *out);

// `bluetile_sobol_sample4` for `count` indices from `first` on: four times as many numbers.
bluetile_status bluetile_sobol_fill(uint32_t seed,
                                    uint32_t first,
                                    uint32_t group,
                                    uint32_t *out,
                                    size_t count);

// The same as floats below 1.
bluetile_status bluetile_sobol_fill_f32(uint32_t seed,
                                        uint32_t first,
                                        uint32_t group,
                                        float *out,
                                        size_t count);

// One coordinate of sample `index` of pixel (x, y), in steps of 2^-32.
uint32_t bluetile_sobol_screen_sample(struct bluetile_sobol_screen screen,
                                      int32_t x,
                                      int32_t y,
                                      uint32_t index,
                                      uint32_t dimension);

// The same as a float below 1.
float bluetile_sobol_screen_sample_f32(struct bluetile_sobol_screen screen,
                                       int32_t x,
                                       int32_t y,
                                       uint32_t index,
                                       uint32_t dimension);

// Dimensions 4 * group to 4 * group + 3 of sample `index` of pixel (x, y): 4 numbers.
bluetile_status bluetile_sobol_screen_sample4(struct bluetile_sobol_screen screen,
                                              int32_t x,
                                              int32_t y,
                                              uint32_t index,
                                              uint32_t group,
                                              uint32_t *out);

// The same as floats below 1.
bluetile_status bluetile_sobol_screen_sample4_f32(struct bluetile_sobol_screen screen,
                                                  int32_t x,
                                                  int32_t y,
                                                  uint32_t index,
                                                  uint32_t group,
                                                  float *out);

// `bluetile_sobol_screen_sample4` for one pixel and `count` indices from `first` on.
bluetile_status bluetile_sobol_screen_fill(struct bluetile_sobol_screen screen,
                                           int32_t x,
                                           int32_t y,
                                           uint32_t first,
                                           uint32_t group,
                                           uint32_t *out,
                                           size_t count);

// The same as floats below 1.
bluetile_status bluetile_sobol_screen_fill_f32(struct bluetile_sobol_screen screen,
                                               int32_t x,
                                               int32_t y,
                                               uint32_t first,
                                               uint32_t group,
                                               float *out,
                                               size_t count);

// `bluetile_sobol_screen_sample4` for one index and `count` pixels from (x, y) on, along x.
bluetile_status bluetile_sobol_screen_fill_row(struct bluetile_sobol_screen screen,
                                               int32_t x,
                                               int32_t y,
                                               uint32_t index,
                                               uint32_t group,
                                               uint32_t *out,
                                               size_t count);

// The same as floats below 1.
bluetile_status bluetile_sobol_screen_fill_row_f32(struct bluetile_sobol_screen screen,
                                                   int32_t x,
                                                   int32_t y,
                                                   uint32_t index,
                                                   uint32_t group,
                                                   float *out,
                                                   size_t count);

// A line of English for a status. It is never null, and lasts for ever.
const char *bluetile_status_message(int32_t status);

// Independent, uniform colours. The usual choice.
bluetile_status bluetile_tiling_hash(struct bluetile_tiling *tiling,
                                     uint32_t colors,
                                     uint32_t seed);

// Random colours that repeat after the largest multiple of `colors` up to 256.
bluetile_status bluetile_tiling_permutation(struct bluetile_tiling *tiling,
                                            uint32_t colors,
                                            uint32_t seed);

// Random tiles from the compact set, which has 2C^3 tiles instead of C^4.
bluetile_status bluetile_tiling_compact(struct bluetile_tiling *tiling,
                                        uint32_t colors,
                                        uint32_t seed);

// Evenly mixed colours that do not repeat within `width` by `height` tiles.
bluetile_status bluetile_tiling_halton(struct bluetile_tiling *tiling,
                                       uint32_t colors,
                                       uint32_t width,
                                       uint32_t height,
                                       uint32_t seed);

// Turns the `colors` weights of one cell of a probability field into as many entries.
bluetile_status bluetile_field_encode(uint32_t colors, const uint32_t *weights, uint32_t *entries);

// Random colours that follow a probability field, which is stretched over `width` by `height`
// tiles. `entries` holds `columns` by `rows` cells from `bluetile_field_encode`, row by row from
// the south, and must outlive the tiling.
bluetile_status bluetile_tiling_semi_stochastic(struct bluetile_tiling *tiling,
                                                uint32_t colors,
                                                const uint32_t *entries,
                                                uint32_t columns,
                                                uint32_t rows,
                                                uint32_t width,
                                                uint32_t height,
                                                uint32_t seed);

// The seamless atlas of `BLUETILE_SET_COMPLETE` or `BLUETILE_SET_COMPACT`, as a tiling that repeats.
bluetile_status bluetile_tiling_packing(struct bluetile_tiling *tiling,
                                        uint32_t colors,
                                        uint32_t set);

// The column and the row of `tile` in that atlas: 2 numbers. A tile that is not in the set is a
// bad argument.
bluetile_status bluetile_packing_position(uint32_t colors,
                                          uint32_t set,
                                          struct bluetile_tile tile,
                                          uint32_t *xy);

// The tile whose south-west corner is (x, y).
bluetile_status bluetile_tile_at(const struct bluetile_tiling *tiling,
                                 int32_t x,
                                 int32_t y,
                                 struct bluetile_tile *out);

// The colours of `count` lattice points, from (x, y) eastwards.
bluetile_status bluetile_fill_row(const struct bluetile_tiling *tiling,
                                  int32_t x,
                                  int32_t y,
                                  uint8_t *colors,
                                  size_t count);

// Maps a point of the unit square to a point of the unit disk: 2 floats.
bluetile_status bluetile_warp_disk(float u, float v, float *out);

// Maps a point of the unit square to barycentric coordinates in a triangle: 3 floats.
bluetile_status bluetile_warp_triangle(float u, float v, float *out);

// Maps a point of the unit square to a unit vector with z >= 0, uniform in solid angle: 3 floats.
bluetile_status bluetile_warp_hemisphere(float u, float v, float *out);

// Maps a point of the unit square to a unit vector with z >= 0 and the density z / pi: 3 floats.
bluetile_status bluetile_warp_cosine_hemisphere(float u, float v, float *out);

// Maps a point of the unit square to a unit vector, uniform over the sphere: 3 floats.
bluetile_status bluetile_warp_sphere(float u, float v, float *out);

// Maps a point of the unit square to a unit vector with z >= cos_max, uniform in solid angle:
// 3 floats. A cosine outside -1 to 1 counts as the nearer of the two.
bluetile_status bluetile_warp_cone(float u, float v, float cos_max, float *out);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* BLUETILE_H */
