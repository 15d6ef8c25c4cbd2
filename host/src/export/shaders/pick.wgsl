// A uniform colour from a uniform word.
fn bluetile_pick(colors: u32, word: u32) -> u32 {
    return ((word >> 8u) * colors) >> 24u;
}
