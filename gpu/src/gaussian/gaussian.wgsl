// One step of Gaussian blue noise: `place`, then `advance`. The CPU twin is cpu.rs in
// host/src/optimize/gaussian, and tile.rs there documents the fields. MOMENTUM and BELL_FLOOR
// are put in front.

alias Lanes = array<f32, 16>;

struct Tile {
    anchor: array<array<i32, 16>, 2>,
    falloff: Lanes,
    contact: Lanes,
    stiffness: Lanes,
    rate: Lanes,
    max_shift: Lanes,
    pull: array<Lanes, 5>,
    runs: vec2<u32>,
}

struct Motion {
    velocity: array<Lanes, 2>,
    shift: array<Lanes, 2>,
}

struct Source {
    anchor: vec2<i32>,
    contact: f32,
    link: u32,
}

@group(0) @binding(0) var<storage, read> tiles: array<Tile>;
@group(0) @binding(1) var<storage, read> runs: array<vec2<u32>>;
@group(0) @binding(2) var<storage, read> sources: array<Source>;
@group(0) @binding(3) var<storage, read_write> placed: array<Source>;
@group(0) @binding(4) var<storage, read_write> motions: array<Motion>;

fn shift_of(tile: u32, lane: u32) -> vec2<f32> {
    return vec2(motions[tile].shift[0][lane], motions[tile].shift[1][lane]);
}

// Moves each source to where its point is now.
@compute @workgroup_size(64)
fn place(thread: Thread) {
    let index = group_index(thread) * 64u + thread.lane;
    if index >= arrayLength(&sources) { return; }
    var source = sources[index];
    let shift = vec2<i32>(shift_of(source.link / 64u, source.link / 4u % 16u));
    source.anchor += select(shift, -shift, (vec2(source.link) & vec2(1u, 2u)) != vec2(0u));
    placed[index] = source;
}

// The 16 invocations of a tile read the same sources in step, so each load serves them all.
@compute @workgroup_size(64)
fn advance(thread: Thread) {
    let index = group_index(thread) * 4u + thread.lane / 16u;
    if index >= arrayLength(&tiles) { return; }
    let lane = thread.lane % 16u;
    let tile = &tiles[index];
    let shift = shift_of(index, lane);
    let at = vec2((*tile).anchor[0][lane], (*tile).anchor[1][lane]) + vec2<i32>(shift);
    let falloff = (*tile).falloff[lane];
    let contact = (*tile).contact[lane];
    let stiffness = (*tile).stiffness[lane];
    var force = vec2((*tile).pull[0][lane], (*tile).pull[1][lane])
        + vec2((*tile).pull[2][lane], (*tile).pull[3][lane]) * shift.x
        + vec2((*tile).pull[3][lane], (*tile).pull[4][lane]) * shift.y;
    let range = (*tile).runs;
    for (var run = range.x; run < range.y; run++) {
        let slots = runs[run];
        for (var slot = slots.x; slot < slots.y; slot++) {
            let source = placed[slot];
            let offset = vec2<f32>(at - source.anchor);
            let squared = dot(offset, offset);
            var bell = max(1.0 - squared * falloff, BELL_FLOOR);
            bell *= bell;
            bell *= bell;
            bell *= bell;
            bell *= bell;
            let overlap = max(min(contact, source.contact) - squared, 0.0);
            force += offset * (bell + overlap * stiffness);
        }
    }
    let motion = &motions[index];
    let before = vec2((*motion).velocity[0][lane], (*motion).velocity[1][lane]);
    let max_shift = vec2((*tile).max_shift[lane]);
    let moved = clamp(shift + (before * MOMENTUM + force * (*tile).rate[lane]), -max_shift, max_shift);
    (*motion).velocity[0][lane] = moved.x - shift.x;
    (*motion).velocity[1][lane] = moved.y - shift.y;
    (*motion).shift[0][lane] = moved.x;
    (*motion).shift[1][lane] = moved.y;
}
