// Aa: each cell has two sites, 0 at its corner and 1 at its centre, and half of them hold a point.
fn bluetile_aa_phases(seed: u32, cell: vec2i, site: u32) -> vec2u {
    let origin: vec2u = bluetile_hash(bluetile_keys(seed, 0x74706161u), vec2u(0u, 0u));
    return origin + (vec2u(cell) * 2u + vec2u(site, site)) * 0x361962eau;
}

fn bluetile_aa_has_point(seed: u32, cell: vec2i, site: u32) -> bool {
    let phases: vec2u = bluetile_aa_phases(seed, cell, site);
    return ((phases.x ^ phases.y) >> 31u) == site;
}

// The last threshold that a phase has reached.
fn bluetile_aa_id(phase: u32) -> u32 {
    var id: u32 = 0u;
    for (var span: u32 = BLUETILE_IDS; span > 1u; span -= span / 2u) {
        if (bluetile_thresholds_entry(id + span / 2u) <= (phase << 1u)) {
            id += span / 2u;
        }
    }
    return id;
}

// The way from the corner of `cell` to the point of `site`, in steps of 2^-16 cells. It may end up
// to BLUETILE_MARGIN cells away, so look that far around a window for its points.
fn bluetile_aa_position(seed: u32, cell: vec2i, site: u32) -> vec2i {
    let phases: vec2u = bluetile_aa_phases(seed, cell, site);
    let tile: u32 = bluetile_aa_id(phases.y) * BLUETILE_IDS + bluetile_aa_id(phases.x);
    let word: u32 = bluetile_displacements_entry(tile);
    // Each half is signed. Godot cannot shift a signed number by an unsigned one.
    let biased: vec2u = vec2u((word & 0xffffu) ^ 0x8000u, (word >> 16u) ^ 0x8000u);
    return (vec2i(biased) - 32768) * 16 + i32(site) * 32768;
}
