// The density at a point, which here is the same everywhere. `--density-function` leaves it to you.
fn bluetile_scatter_density(cell: vec2i, offset: vec2u, density: u32) -> u32 {
    return density;
}
