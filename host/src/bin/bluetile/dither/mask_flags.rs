//! The flags that pick a mask and a place on it.

use std::path::PathBuf;

use bluetile::Result;
use bluetile::dither::MaskProfile;
use bluetile::files::TableFile;
use bluetile::request::find_mask;
use clap::Args;

use crate::flags::{open_input, parse_list};

#[derive(Args)]
pub(super) struct MaskFlags {
    /// A built-in mask
    #[arg(long, value_enum, value_name = "P", default_value_t)]
    profile: MaskProfile,

    /// A table from `bluetile bake mask`
    #[arg(long, value_name = "FILE", conflicts_with = "profile")]
    table: Option<PathBuf>,

    /// The top left pixel on the endless mask, with y down; adjacent windows join exactly
    #[arg(long, value_name = "X,Y", default_value = "0,0", allow_hyphen_values = true, value_parser = parse_offset)]
    pub(super) offset: [i32; 2],
}

fn parse_offset(text: &str) -> Result<[i32; 2], String> {
    parse_list(text, &[','], "two whole numbers from -2^31 to 2^31 - 1, as in -512,2048")
}

impl MaskFlags {
    /// The table that the flags name, checked to be a mask.
    pub(super) fn table(&self) -> Result<TableFile> {
        find_mask(self.table.as_deref().map(open_input).transpose()?, self.profile)
    }
}
