// The buffers of all descent kernels, and the space in which the points move. The CPU twins, which
// give the reasons, are space.rs and local_scale.rs in host/src/synth. The geometry is put in front
// as constants.

// What changes from one dispatch to the next.
struct Step {
    weights: array<vec4<f32>, 4>,
    // The vector to write, or the two whose products are wanted.
    vectors: vec2<u32>,
    // Where the accepted sites and the trial start.
    accepted: u32,
    trial: u32,
    // The number of this sweep over the pairs, from 1.
    sweep: u32,
    // The work after which a dispatch over the pairs begins no further point.
    allowance: u32,
    // The force that one step of a fixed-point sum stands for.
    force_unit: f32,
}

@group(0) @binding(0) var<uniform> step: Step;
// Three coordinates as fractions of the box, and the group.
@group(0) @binding(1) var<storage, read_write> sites: array<vec4<u32>>;
// The trial by cell: x, y, z or the scale's bits, and index * 256 + group.
@group(0) @binding(2) var<storage, read_write> sorted: array<vec4<u32>>;
// The first slot of each cell, the end of the last, and then the sum of each chunk of cells.
@group(0) @binding(3) var<storage, read_write> starts: array<atomic<u32>>;
// A `Tally`, as mod.rs describes it, and then the histogram.
@group(0) @binding(4) var<storage, read_write> tally: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read> slopes: array<f32>;
@group(0) @binding(6) var<storage, read_write> vectors: array<f32>;
// The bits of the scales, and then one bit for each pixel that is not blank.
@group(0) @binding(7) var<storage, read> field: array<u32>;
// Two entries for each slot, with its `Visit`, and then the parts of products.
@group(0) @binding(8) var<storage, read_write> scratch: array<vec4<i32>>;

// The places in `tally`.
const WORK = 0u;
const FIRST_LEFT = 1u;
const FINISHED = 2u;
const FIRST_BIN = 3u;

const UNITS = SIZE / 4294967296.0;
const CELL_COUNT = CELLS.x * CELLS.y * CELLS.z;

fn invocation(thread: Thread) -> u32 {
    return group_index(thread) * WORKGROUP + thread.lane;
}

fn fraction(site: vec4<u32>) -> vec3<f32> {
    return vec3<f32>(site.xyz >> vec3(8u)) / 16777216.0;
}

fn node(x: u32, y: u32) -> f32 {
    return bitcast<f32>(field[y * NODES.x + x]);
}

// The gradient of the scale at a site, and in z the scale.
fn scale_at(site: vec4<u32>) -> vec3<f32> {
    if !WARPED { return vec3(0.0, 0.0, 1.0); }
    let place = fraction(site).xy * vec2<f32>(NODES) + 0.5;
    let next = vec2<u32>(place);
    let part = place - vec2<f32>(next);
    let a = (next + NODES - 1u) % NODES;
    let b = next % NODES;
    let below = node(b.x, a.y) - node(a.x, a.y);
    let above = node(b.x, b.y) - node(a.x, b.y);
    let low = node(a.x, a.y) + part.x * below;
    let high = node(a.x, b.y) + part.x * above;
    let slope = vec2(below + part.y * (above - below), high - low);
    return vec3(slope * vec2<f32>(NODES) / SIZE.xy, low + part.y * (high - low));
}

fn is_allowed(site: vec4<u32>) -> bool {
    if !WARPED { return true; }
    let at = min(vec2<u32>(fraction(site).xy * vec2<f32>(PIXELS)), PIXELS - 1u);
    let pixel = at.y * PIXELS.x + at.x;
    return ((field[NODES.x * NODES.y + pixel / 32u] >> (pixel % 32u)) & 1u) == 1u;
}

// From the middle of the box to a site.
fn outward(site: vec4<u32>) -> vec3<f32> {
    return vec3<f32>(bitcast<vec3<i32>>(site.xyz ^ vec3(0x80000000u))) * UNITS;
}

fn load_part(vector: u32, point: u32) -> vec3<f32> {
    let at = (vector * COUNT + point) * AXES;
    var part = vec3(vectors[at], vectors[at + 1u], 0.0);
    if AXES == 3u { part.z = vectors[at + 2u]; }
    return part;
}

fn store_part(vector: u32, point: u32, part: vec3<f32>) {
    let at = (vector * COUNT + point) * AXES;
    vectors[at] = part.x;
    vectors[at + 1u] = part.y;
    if AXES == 3u { vectors[at + 2u] = part.z; }
}
