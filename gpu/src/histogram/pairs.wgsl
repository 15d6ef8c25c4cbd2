
// Counts the pairs of each tile. `bin_of` comes from distance.wgsl or difference.wgsl, and gives
// BINS or more for a pair that is out of range.

struct Tile {
    rows: vec2<u32>,
    columns: vec2<u32>,
    shift: vec2<i32>,
}

@group(0) @binding(0) var<storage, read> points: array<vec2<i32>>;
@group(0) @binding(1) var<storage, read> tiles: array<Tile>;
@group(0) @binding(2) var<uniform> tile_count: vec4<u32>;
@group(0) @binding(3) var<storage, read_write> counts: array<atomic<u32>>;

var<workgroup> local_counts: array<atomic<u32>, LOCAL_BINS>;

@compute @workgroup_size(LANES)
fn main(thread: Thread) {
    if LOCAL {
        for (var bin = thread.lane; bin < BINS; bin += LANES) { atomicStore(&local_counts[bin], 0u); }
        workgroupBarrier();
    }
    let first = group_index(thread) * TILES_PER_GROUP;
    var steps = 0u;
    for (var index = first; index < min(first + TILES_PER_GROUP, tile_count.x); index++) {
        let tile = tiles[index];
        let i = tile.rows.x + thread.lane;
        let centre = points[min(i, arrayLength(&points) - 1u)] - tile.shift;
        // All lanes walk the columns in step, so one load serves them all.
        for (var j = tile.columns.x; j < tile.columns.y; j++) {
            let bin = bin_of(points[j] - centre);
            if bin < BINS && j > i && i < tile.rows.y {
                if LOCAL {
                    atomicAdd(&local_counts[bin], 1u);
                } else {
                    atomicAdd(&counts[bin], 1u);
                }
            }
            steps++;
        }
    }
    atomicAdd(&counts[BINS], steps);
    if LOCAL {
        workgroupBarrier();
        for (var bin = thread.lane; bin < BINS; bin += LANES) {
            let count = atomicLoad(&local_counts[bin]);
            if count > 0u {
                atomicAdd(&counts[bin], count);
            }
        }
    }
}
