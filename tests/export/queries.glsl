// The twin of `Query` in twin.rs.
struct Query {
    uint seed;
    ivec2 cell;
    uint index;
};

uint scramble(uint number) {
    uint mixed = number * 0x9e3779b1u;
    mixed = (mixed ^ (mixed >> 15u)) * 0x85ebca77u;
    return mixed ^ (mixed >> 13u);
}

Query query(uint number) {
    uvec2 at = uvec2(scramble(4u * number + 1u), scramble(4u * number + 2u));
    if (number % 3u == 0u) { at = at % 300u - 150u; }
    if (number % 3u == 1u) { at = at % 19u + 0x7ffffff7u; }
    Query q;
    q.seed = number % 2u == 0u ? number / 2u % 5u : scramble(4u * number + 3u);
    q.cell = ivec2(at);
    q.index = scramble(4u * number + 4u) >> (number % 32u);
    return q;
}
