// ArtSequence: sample `index` of the progressive sequence in `cell`, in steps of 2^-32 cells.
fn bluetile_art_sample(seed: u32, cell: vec2i, index: u32) -> vec2u {
    var ids: vec2u = bluetile_art_ids(seed, cell);
    var corner: vec2u = vec2u(0u, 0u);
    var scale: u32 = 0u;
    for (var rest: u32 = index; rest > 0u; rest >>= 2u * BLUETILE_SPLIT_BITS) {
        let rank: u32 = rest % (1u << (2u * BLUETILE_SPLIT_BITS));
        let tile: u32 = ids.y * BLUETILE_IDS + ids.x;
        let order: u32 = bluetile_orders_entry(2u * tile + rank / 8u);
        let x: u32 = (order >> ((rank % 8u) * 4u)) & 3u;
        let y: u32 = (order >> ((rank % 8u) * 4u + 2u)) & 3u;
        scale += BLUETILE_SPLIT_BITS;
        corner += vec2u(x << (32u - scale), y << (32u - scale));
        ids = vec2u(
            (bluetile_children_entry(ids.x) >> (8u * x)) & 255u,
            (bluetile_children_entry(ids.y) >> (8u * y)) & 255u
        );
    }
    let within: vec2u = bluetile_packed_point(ids.y * BLUETILE_IDS + ids.x);
    return corner + vec2u(within.x >> scale, within.y >> scale);
}
