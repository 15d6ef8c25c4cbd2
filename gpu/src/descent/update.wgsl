// The vector steps of L-BFGS. The CPU twin is host/src/synth/descent/cpu.rs.

// Moves each accepted site by a weighted sum of the vectors, and records the step that it took.
@compute @workgroup_size(WORKGROUP)
fn propose(thread: Thread) {
    let point = invocation(thread);
    if point >= COUNT { return; }
    var way = vec3(0.0);
    for (var vector = 0u; vector < VECTORS; vector++) {
        let weight = step.weights[vector / 4u][vector % 4u];
        if weight != 0.0 { way += weight * load_part(vector, point); }
    }
    way *= min(MAX_STEP / max(length(way), 1e-30), 1.0);
    let site = sites[step.accepted + point];
    var shift = way / scale_at(site).z;
    if SPHERE > 0.0 {
        let end = outward(site) + shift;
        shift += (SPHERE / length(end) - 1.0) * end;
    }
    var moved = site + vec4(bitcast<vec3<u32>>(vec3<i32>(shift / UNITS)), 0u);
    if !is_allowed(moved) {
        moved = site;
        way = vec3(0.0);
    }
    sites[step.trial + point] = moved;
    store_part(step.vectors.x, point, way);
}

var<workgroup> partial: array<vec2<f32>, WORKGROUP>;

// One workgroup multiplies one piece of one vector with the same piece of the two in `step`.
@compute @workgroup_size(WORKGROUP)
fn products(thread: Thread) {
    let group = group_index(thread);
    let numbers = COUNT * AXES;
    let first = group / VECTORS * PIECE;
    var sums = vec2(0.0);
    for (var at = first + thread.lane; at < min(first + PIECE, numbers); at += WORKGROUP) {
        let two = vec2(vectors[step.vectors.x * numbers + at], vectors[step.vectors.y * numbers + at]);
        sums += two * vectors[group % VECTORS * numbers + at];
    }
    partial[thread.lane] = sums;
    workgroupBarrier();
    if thread.lane == 0u && first < numbers {
        for (var lane = 1u; lane < WORKGROUP; lane++) { sums += partial[lane]; }
        scratch[2u * COUNT + group] = vec4(bitcast<vec2<i32>>(sums), 0, 0);
    }
}
