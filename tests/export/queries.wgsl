// The twin of `Query` in twin.rs.
struct Query {
    seed: u32,
    cell: vec2i,
    index: u32,
}

fn scramble(number: u32) -> u32 {
    var bits = number * 0x9e3779b1u;
    bits = (bits ^ (bits >> 15u)) * 0x85ebca77u;
    return bits ^ (bits >> 13u);
}

fn query(number: u32) -> Query {
    var at = vec2u(scramble(4u * number + 1u), scramble(4u * number + 2u));
    if (number % 3u == 0u) { at = at % 300u - 150u; }
    if (number % 3u == 1u) { at = at % 19u + 0x7ffffff7u; }
    var q: Query;
    q.seed = select(scramble(4u * number + 3u), number / 2u % 5u, number % 2u == 0u);
    q.cell = vec2i(at);
    q.index = scramble(4u * number + 4u) >> (number % 32u);
    return q;
}
