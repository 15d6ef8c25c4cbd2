//! Corner tilings in memory, as JSON and as pictures.
