// The place of a tile in a grid, from the table that bluetile_slot_entry reads.
fn bluetile_listed_position(colors: u32, columns: u32, ne: u32, se: u32, sw: u32, nw: u32) -> vec2u {
    let slot: u32 = bluetile_slot_entry(((ne * colors + se) * colors + sw) * colors + nw);
    return vec2u(slot % columns, slot / columns);
}
