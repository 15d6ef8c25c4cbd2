//! Scatters trees over an endless world, one chunk at a time and in any order.
//!
//! `cargo run -p bluetile-core --example scatter`

use bluetile_core::{Aa, AaTable, Cells, Error, Sampler};

/// The side of a chunk, in cells.
const CHUNK: u32 = 8;

fn main() -> Result<(), Error> {
    let forest = Aa::new(AaTable::BLUE, 42);
    // No two trunks are nearer than 3 metres, also across the borders of chunks.
    let metres_per_cell = (3.0 / AaTable::BLUE.conflict_radius()) as f32;

    let mut buffer = [[0.0; 2]; 100];
    for chunk in [[0, 0], [-1, 0], [250_000, -9]] {
        let cells = Cells::new(chunk.map(|c| c * CHUNK as i32), [CHUNK; 2])?;
        let trees = forest.fill_f32(cells, metres_per_cell, &mut buffer)?;
        println!("chunk {chunk:?}: {} trees, the first at {:.2?} m", trees.len(), trees[0]);
    }
    Ok(())
}
