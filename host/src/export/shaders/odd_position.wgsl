// The place of a tile in the complete packing for an odd number of colours.
fn bluetile_odd_position(colors: u32, ne: u32, se: u32, sw: u32, nw: u32) -> vec2u {
    let width: u32 = colors * colors;
    let south: u32 = bluetile_shell_index(sw, se);
    let y: u32 = (bluetile_shell_index(nw, ne) + width - south) % width;
    return vec2u((south + width - ((y * y - y) / 2u) % width) % width, y);
}
