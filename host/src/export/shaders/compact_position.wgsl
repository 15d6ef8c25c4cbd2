// The place of a tile in the compact packing for three colours or more.
fn bluetile_compact_position(colors: u32, ne: u32, se: u32, sw: u32, nw: u32) -> vec2u {
    let spare: u32 = 2u * colors * colors;
    if ((ne + sw + spare - nw - se) % colors == 1u) {
        let south: u32 = bluetile_shell_index(sw, se);
        return vec2u(south, 2u * ((nw + spare - sw - south) % colors));
    }
    let north: u32 = bluetile_shell_index(nw, ne);
    return vec2u(north, 2u * ((sw + spare - nw - north) % colors) + 1u);
}
