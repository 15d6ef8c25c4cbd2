// The bin nearest to `offset`, in a square with STEPS bins on each side of the middle one.
fn bin_of(offset: vec2<i32>) -> u32 {
    let steps = (vec2<u32>(abs(offset)) + ((1u << WIDTH_BITS) >> 1u)) >> vec2(WIDTH_BITS);
    if max(steps.x, steps.y) > STEPS {
        return BINS;
    }
    let place = select(STEPS + steps, STEPS - steps, offset < vec2(0));
    return place.y * (2u * STEPS + 1u) + place.x;
}
