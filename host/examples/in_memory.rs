//! Puts ten million points into memory a few times, and prints the least number of seconds that it
//! took. `benches/versus_python.py` sets that beside the same from Python.

use std::time::Instant;

use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Window};

fn main() -> bluetile::Result<()> {
    let mut least = f64::INFINITY;
    for seed in 0..5 {
        let start = Instant::now();
        let sample = Sample::new(Method::default(), Window::UNIT, Amount::Count(10_000_000), seed)?;
        let points = std::hint::black_box(sample.to_point_set()?);
        least = least.min(start.elapsed().as_secs_f64());
        drop(points);
    }
    println!("{least}");
    Ok(())
}
