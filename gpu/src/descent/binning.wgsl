// A counting sort of the trial into cells, from cleared `starts`: `count_cells`, `sum_chunks`, `scan`,
// `scatter`. The order within a cell varies from run to run. Nothing depends on it, since all sums
// over pairs are in integers.

const CHUNKS = (CELL_COUNT + CHUNK) / CHUNK;

fn cell_of(site: vec4<u32>) -> u32 {
    let at = min(vec3<u32>(fraction(site) * vec3<f32>(CELLS)), CELLS - 1u);
    return (at.z * CELLS.y + at.y) * CELLS.x + at.x;
}

@compute @workgroup_size(WORKGROUP)
fn count_cells(thread: Thread) {
    let point = invocation(thread);
    if point < COUNT { atomicAdd(&starts[cell_of(sites[step.trial + point])], 1u); }
}

// A chunk is about the square root of the number of cells, so both loops of the scan are short.
@compute @workgroup_size(WORKGROUP)
fn sum_chunks(thread: Thread) {
    let chunk = invocation(thread);
    if chunk >= CHUNKS { return; }
    var sum = 0u;
    for (var cell = chunk * CHUNK; cell < min((chunk + 1u) * CHUNK, CELL_COUNT); cell++) {
        sum += atomicLoad(&starts[cell]);
    }
    atomicStore(&starts[CELL_COUNT + 1u + chunk], sum);
}

// Turns the count of each cell into its end.
@compute @workgroup_size(WORKGROUP)
fn scan(thread: Thread) {
    let chunk = invocation(thread);
    if chunk >= CHUNKS { return; }
    var end = 0u;
    for (var before = 0u; before < chunk; before++) {
        end += atomicLoad(&starts[CELL_COUNT + 1u + before]);
    }
    for (var cell = chunk * CHUNK; cell < min((chunk + 1u) * CHUNK, CELL_COUNT + 1u); cell++) {
        end += atomicLoad(&starts[cell]);
        atomicStore(&starts[cell], end);
    }
}

// Fills each cell from its end, which leaves its start.
@compute @workgroup_size(WORKGROUP)
fn scatter(thread: Thread) {
    let point = invocation(thread);
    if point >= COUNT { return; }
    let site = sites[step.trial + point];
    let third = select(site.z, bitcast<u32>(scale_at(site).z), WARPED);
    let slot = atomicSub(&starts[cell_of(site)], 1u) - 1u;
    sorted[slot] = vec4(site.xy, third, point * 256u + site.w);
}
