// The size of a set of up to eight colours.
fn bluetile_count_colors(members: u32) -> u32 {
    let twos: u32 = members - ((members >> 1u) & 0x55u);
    let fours: u32 = (twos & 0x33u) + ((twos >> 2u) & 0x33u);
    return (fours + (fours >> 4u)) & 15u;
}

// The place of a tile in a grid that lists a pruned set in order. For each ne and se,
// bluetile_pair_entry gives their first slot, above eight bits for the colours that may join them.
fn bluetile_listed_position(colors: u32, columns: u32, ne: u32, se: u32, sw: u32, nw: u32) -> vec2u {
    let entry: u32 = bluetile_pair_entry(ne * colors + se);
    let allowed: u32 = entry & 255u;
    var slot: u32 = entry >> 8u;
    for (var color: u32 = 0u; color < sw; color += 1u) {
        let partners: u32 = allowed & bluetile_pair_entry(color * colors + color);
        slot += ((allowed >> color) & 1u) * bluetile_count_colors(partners);
    }
    let last: u32 = allowed & bluetile_pair_entry(sw * colors + sw);
    slot += bluetile_count_colors(last & ((1u << nw) - 1u));
    return vec2u(slot % columns, slot / columns);
}
