// The length of `offset` in bins, rounded down, exactly.
fn bin_of(offset: vec2<i32>) -> u32 {
    let size = vec2<u32>(abs(offset));
    if max(size.x, size.y) >= STEPS << WIDTH_BITS {
        return BINS;
    }
    // The squared length needs 49 bits. From halves of 12 bits, it is upper * 2^24 + lower.
    let high = size >> vec2(12u);
    let low = size & vec2(0xfffu);
    let middle = 2u * dot(high, low) + (dot(low, low) >> 12u);
    let upper = dot(high, high) + (middle >> 12u);
    let lower = ((middle & 0xfffu) << 12u) | (dot(low, low) & 0xfffu);
    let bits = min(2u * WIDTH_BITS, 24u);
    let squared = ((upper << (24u - bits)) | (lower >> bits)) >> (2u * WIDTH_BITS - bits);
    // Square roots differ between devices, but by far less than one bin.
    let root = u32(sqrt(f32(squared)) + 0.5);
    return root - u32(root * root > squared);
}
