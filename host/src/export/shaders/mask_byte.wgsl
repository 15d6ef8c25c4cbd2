fn bluetile_mask_byte(index: u32) -> u32 {
    return (bluetile_thresholds_entry(index / 4u) >> ((index % 4u) * 8u)) & 255u;
}
