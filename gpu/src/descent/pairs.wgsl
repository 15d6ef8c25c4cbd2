// The histogram and the gradient over all pairs in reach. The CPU twin is
// host/src/synth/pairs.rs.
//
// A point's candidates are those in the cells around it. One dispatch takes at most BUDGET of them,
// and passes over the points that it reaches after its allowance of work is spent. So its time is
// bounded however unevenly the points lie. The host repeats it until no point has any left.

// The largest part of one pair's force, in steps of a sum.
const FORCE_STEPS = 134217728.0;

// high * 65536 + low: exact in any order, and wide enough for the largest cluster.
struct Sum {
    low: vec3<i32>,
    high: vec3<i32>,
}

// `low` stays within ±32768, so a small sum has no high part to cancel against.
fn add(sum: Sum, steps: vec3<i32>) -> Sum {
    let low = sum.low + steps + 32768;
    return Sum((low & vec3(65535)) - 32768, sum.high + (low >> vec3(16u)));
}

// How far a point has come in this sweep.
struct Visit {
    // The force of the candidates that it has met.
    sum: Sum,
    // Their number, or ALL.
    met: u32,
}

const ALL = 0xffffffffu;

// What an earlier sweep left behind counts as nothing, so no dispatch has to clear it.
fn load_visit(slot: u32) -> Visit {
    let low = scratch[2u * slot];
    let high = scratch[2u * slot + 1u];
    if bitcast<u32>(high.w) != step.sweep { return Visit(); }
    return Visit(Sum(low.xyz, high.xyz), bitcast<u32>(low.w));
}

fn store_visit(slot: u32, visit: Visit) {
    scratch[2u * slot] = vec4(visit.sum.low, bitcast<i32>(visit.met));
    scratch[2u * slot + 1u] = vec4(visit.sum.high, bitcast<i32>(step.sweep));
}

// Tells the host that the point in `slot` needs another dispatch.
fn leave(slot: u32) {
    if atomicLoad(&tally[FIRST_LEFT]) < ~slot { atomicMax(&tally[FIRST_LEFT], ~slot); }
}

var<workgroup> local_counts: array<atomic<u32>, max(LOCAL_BINS, 1u)>;

struct Pair {
    in_reach: bool,
    bin: u32,
    // From the other point to this one.
    offset: vec3<f32>,
    scale: f32,
}

fn pair_of(own: vec4<u32>, other: vec4<u32>, reach: f32) -> Pair {
    var offset = vec3<f32>(bitcast<vec3<i32>>(own.xyz - other.xyz)) * UNITS;
    if AXES == 2u { offset.z = 0.0; }
    var scale = 1.0;
    if WARPED { scale = (bitcast<f32>(own.z) + bitcast<f32>(other.z)) * 0.5; }
    let to_bins = scale * BINS_PER_UNIT;
    let apart = length(offset) * to_bins;
    var bin = u32(apart);
    if PLANAR_SIDE > 0u {
        let at = vec2<u32>(round(offset.xy * to_bins) + f32(PLANAR_SIDE / 2u));
        bin = at.y * PLANAR_SIDE + at.x;
    }
    // With one group, the other point's need not be loaded.
    if GROUPS > 1u { bin += ((own.w & 255u) * GROUPS + (other.w & 255u)) * STRIDE; }
    return Pair(apart < reach, bin, offset, scale);
}

// The gradient of a pair's energy by a step of the local spacing. `local` is from `scale_at`.
fn force_of(pair: Pair, local: vec3<f32>) -> vec3<f32> {
    var force: vec3<f32>;
    if PLANAR_SIDE > 0u {
        force = vec3(slopes[2u * pair.bin], slopes[2u * pair.bin + 1u], 0.0);
    } else {
        force = slopes[pair.bin] * pair.scale * pair.offset;
    }
    if !WARPED { return force; }
    // The Jacobian: a step also changes the point's half of the scale.
    return (force * pair.scale + 0.5 * dot(force, pair.offset) * vec3(local.xy, 0.0)) / local.z;
}

// Adds this dispatch's pairs of the point in `slot` to the histogram, or else to its force. Says
// whether they were its last.
fn visit_pairs(slot: u32, counting: bool) -> bool {
    if slot >= COUNT { return false; }
    let before = load_visit(slot);
    if before.met == ALL { return false; }
    if atomicLoad(&tally[WORK]) >= step.allowance {
        leave(slot);
        return false;
    }

    let own = sorted[slot];
    let local = scale_at(own);
    var reaches = REACHES;
    let reach = reaches[own.w & 255u];
    let radius = 1.0001 * reach / BINS_PER_UNIT / select(1.0, 0.5 * (local.z + LEAST_SCALE), WARPED);

    // The cells of a box around the point, none twice. The margin covers the rounding of cells.
    let cells = vec3<f32>(CELLS);
    let centre = select(fraction(own), vec3(fraction(own).xy, 0.5), AXES == 2u) * cells;
    let extent = min((radius / SIZE + 1e-6) * cells, cells);
    let low = vec3<i32>(floor(centre - extent));
    let span = min(vec3<u32>(vec3<i32>(floor(centre + extent)) - low + 1), CELLS);
    let corner = vec3<u32>(low + 2 * vec3<i32>(CELLS)) % CELLS;

    // A row of the box is two runs of slots, of which the second is empty unless the row wraps.
    let runs = 2u * span.y * span.z;
    let share = vec2(before.met, before.met + BUDGET);
    var sum = before.sum;
    var candidates = 0u;
    var undone = runs;
    for (var run = 0u; run < runs; run++) {
        var within = vec2(run / 2u, 0u);
        if AXES == 3u { within = vec2(within.x % span.y, within.x / span.y); }
        let line = (corner.yz + within) % CELLS.yz;
        let row = (line.y * CELLS.y + line.x) * CELLS.x;
        var columns = vec2(corner.x, min(corner.x + span.x, CELLS.x));
        if run % 2u == 1u { columns = vec2(0u, corner.x + span.x - columns.y); }
        let end = atomicLoad(&starts[row + columns.y]);
        let start = min(max(atomicLoad(&starts[row + columns.x]), select(0u, slot + 1u, counting)), end);
        let part = start + clamp(share, vec2(candidates), vec2(candidates + end - start)) - candidates;
        candidates += end - start;
        undone += part.y - part.x;
        for (var other = part.x; other < part.y; other++) {
            let pair = pair_of(own, sorted[other], reach);
            if pair.in_reach && counting && LOCAL_BINS > 0u {
                atomicAdd(&local_counts[pair.bin], 1u);
            } else if pair.in_reach && counting {
                atomicAdd(&tally[FIRST_BIN + pair.bin], 1u);
            } else if pair.in_reach {
                let steps = round(force_of(pair, local) / step.force_unit);
                sum = add(sum, vec3<i32>(clamp(steps, vec3(-FORCE_STEPS), vec3(FORCE_STEPS))));
            }
            undone--;
        }
        undone--;
    }
    atomicAdd(&tally[WORK], POINT_WORK + RUN_WORK * runs + min(candidates, share.y) - share.x);

    // A point whose loops the driver cut short ends without counting as finished.
    let last = candidates <= share.y || undone != 0u;
    store_visit(slot, Visit(sum, select(share.y, ALL, last)));
    if !last { leave(slot); } else if undone == 0u { atomicAdd(&tally[FINISHED], 1u); }
    return last;
}

@compute @workgroup_size(HISTOGRAM_WORKGROUP)
fn histogram(thread: Thread) {
    if LOCAL_BINS > 0u {
        for (var bin = thread.lane; bin < LOCAL_BINS; bin += HISTOGRAM_WORKGROUP) {
            atomicStore(&local_counts[bin], 0u);
        }
        workgroupBarrier();
    }
    _ = visit_pairs(group_index(thread) * HISTOGRAM_WORKGROUP + thread.lane, true);
    if LOCAL_BINS > 0u {
        workgroupBarrier();
        for (var bin = thread.lane; bin < LOCAL_BINS; bin += HISTOGRAM_WORKGROUP) {
            let count = atomicLoad(&local_counts[bin]);
            if count > 0u { atomicAdd(&tally[FIRST_BIN + bin], count); }
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn gradient(thread: Thread) {
    let slot = invocation(thread);
    if !visit_pairs(slot, false) { return; }
    let sum = load_visit(slot).sum;
    var total = (vec3<f32>(sum.high) * 65536.0 + vec3<f32>(sum.low)) * step.force_unit;
    if SPHERE > 0.0 {
        let normal = outward(sorted[slot]);
        total -= dot(total, normal) / dot(normal, normal) * normal;
    }
    let point = sorted[slot].w / 256u;
    store_part(step.vectors.x, point, select(total, vec3(0.0), point < FIXED));
}
