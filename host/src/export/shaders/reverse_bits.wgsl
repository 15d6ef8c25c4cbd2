// Spelled out, since GLSL has it built in only from 4.00 and ES 3.10 on.
fn bluetile_reverse_bits(word: u32) -> u32 {
    let a: u32 = ((word >> 1u) & 0x55555555u) | ((word & 0x55555555u) << 1u);
    let b: u32 = ((a >> 2u) & 0x33333333u) | ((a & 0x33333333u) << 2u);
    let c: u32 = ((b >> 4u) & 0x0f0f0f0fu) | ((b & 0x0f0f0f0fu) << 4u);
    let d: u32 = ((c >> 8u) & 0x00ff00ffu) | ((c & 0x00ff00ffu) << 8u);
    return (d >> 16u) | (d << 16u);
}
