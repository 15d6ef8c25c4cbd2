//! `bluetile.mask` and `bluetile.dither`.

use bluetile::bluetile_core::mask::{BitOrder, Levels};
use bluetile::dither::{
    DitherFormat, DitherOptions, DitherWriteOptions, MaskFormat, MaskImageOptions, MaskProfile,
    Palette, Tones, mask_image, write_mask,
};
use bluetile::files::TableFile;
use bluetile::request::{BitOrderName, find_mask, tones_for_color};
use pyo3::prelude::*;

use crate::errors::{exception, refusal};
use crate::inputs::{ImageSource, Source};
use crate::job::Job;
use crate::keywords::Keywords;
use crate::outputs::{array, image_array};

fn table(given: &Keywords<'_>) -> PyResult<TableFile> {
    given.keep_apart("profile", &["table"])?;
    let (file, profile) =
        (given.input::<Source>("table")?, given.choice::<MaskProfile>("profile")?);
    let file = file.as_ref().map(Source::open).transpose().map_err(exception)?;
    find_mask(file, profile.unwrap_or_default()).map_err(exception)
}

#[pyfunction]
pub(crate) fn mask(given: Keywords<'_>) -> PyResult<Bound<'_, PyAny>> {
    let mut options = MaskImageOptions::default();
    (options.size, options.offset) = (given.get("size")?, given.or_default("offset")?);
    (options.seamless, options.seed) = (given.or_default("seamless")?, given.seed()?);
    given.set("channels", &mut options.channels)?;
    let table = table(&given)?;
    let destination =
        given.destination("output", |path| MaskFormat::from_path(path), ".png or .npy")?;
    let job = Job::new(&given)?;
    let image = job.run(|progress| mask_image(table.mask()?, &options, progress))?;
    if let Some(destination) = destination {
        destination
            .write(&job, |out, &format, progress| write_mask(&image, out, format, progress))?;
    }
    image_array(job.py, &image)
}

#[pyfunction]
pub(crate) fn dither(given: Keywords<'_>) -> PyResult<Bound<'_, PyAny>> {
    given.keep_apart("palette", &["levels", "gray"])?;
    given.require(&["bits", "bit_order", "prefix"], &["output"])?;
    let mut options = DitherOptions::default();
    (options.linear, options.offset) = (given.or_default("linear")?, given.or_default("offset")?);
    options.seed = given.seed()?;
    let levels = given.or_default::<Vec<u32>>("levels")?.into_iter().map(Levels::new);
    let levels = levels.collect::<Result<Vec<_>, _>>().map_err(exception)?;
    let gray: bool = given.or_default("gray")?;
    options.tones = match (given.parsed::<Palette>("palette")?, &levels[..]) {
        (Some(palette), _) => Tones::Palette(palette),
        (_, []) => Tones::default(),
        (_, &[levels]) => Tones::Gray(levels),
        (_, &[red, green, blue]) if !gray => Tones::Rgb([red, green, blue]),
        _ => {
            return Err(refusal(
                "`levels` is one number, or without `gray` one for each of R, G and B",
            ));
        }
    };
    let known = ".png, .pbm, .bin, .c, .h or .rs";
    let destination = given.destination("output", |path| DitherFormat::from_path(path), known)?;
    let mut writing =
        DitherWriteOptions::from(destination.as_ref().map_or(DitherFormat::Png, |to| to.format));
    (writing.bits, writing.prefix) = (given.get("bits")?, given.get("prefix")?);
    writing.bit_order = given.choice::<BitOrderName>("bit_order")?.map(BitOrder::from);
    writing.check(&options.tones).map_err(exception)?;
    let (image, table) = (given.required_input::<ImageSource>("image")?, table(&given)?);
    let codes: bool = given.or_default("codes")?;

    let job = Job::new(&given)?;
    let (dithered, image) = job.run(|progress| {
        let image = image.read(progress)?;
        if let (&[levels], 3.., false) = (&levels[..], image.channels().count(), gray) {
            options.tones = tones_for_color(levels, &writing, progress);
        }
        let dithered = bluetile::dither::dither(&image, table.mask()?, &options, progress)?;
        let image = (!codes).then(|| dithered.to_image());
        Ok((dithered, image))
    })?;
    if let Some(destination) = destination {
        destination.write(&job, |out, _, progress| dithered.write(out, &writing, progress))?;
    }
    let Some(image) = image else {
        let [width, height] = dithered.size().map(|side| side as usize);
        let axes = if matches!(options.tones, Tones::Rgb(_)) { 3 } else { 2 };
        return array(job.py, dithered.codes().into(), &[height, width, 3][..axes]);
    };
    image_array(job.py, &image)
}
