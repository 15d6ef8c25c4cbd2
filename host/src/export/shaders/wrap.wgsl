// `value` modulo `period`, from 0 up, also for negative values.
fn bluetile_wrap(value: i32, period: u32) -> u32 {
    if (value < 0) {
        return period - 1u - (~u32(value)) % period;
    }
    return u32(value) % period;
}
