// Where `first` is followed by `second` in the de Bruijn sequence 0, 0 1 1, 0 2 1 2 2, ...
fn bluetile_shell_index(first: u32, second: u32) -> u32 {
    if (first < second) {
        return second * second + 2u * first;
    }
    if (second > 0u) {
        return first * first + 2u * second - 1u;
    }
    return first * first + 2u * first;
}
